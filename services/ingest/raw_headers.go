package ingest

import (
	"bytes"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest/internal/intake"
)

const (
	// A lone header casts doubt on its source's lines for this long, and from just before it,
	// since they can reach another partition first. Each line of a named source starts the time again.
	doubtAfter  = 10 * time.Minute
	doubtBefore = time.Second
	maxDoubts   = 1000

	headerFix = "put the header in every message, or send the columns in the standard order"
)

// loneHeaders deals with a CSV that is sent a line to a message. Its header cannot be applied to
// the lines, which may go to other partitions and other copies of this service. So a header in any
// order but the standard one is stored as a reject, and the lines that could be its own are refused.
type loneHeaders struct {
	// doubts are by the source label.
	doubts map[string]doubt
}

type doubt struct {
	header      string
	from, until time.Time
	// ended says that a standard header has come since.
	ended bool
}

var standardColumns = sync.OnceValue(func() []string {
	var header strings.Builder
	_ = cdr.NewWriter(&header).Flush() // a Builder never fails
	return columnsOf(strings.TrimSpace(header.String()), ',')
})

func columnsOf(header string, separator byte) []string {
	columns, _ := text.Split(nil, header, separator)
	for i, column := range columns {
		columns[i] = text.Name(column)
	}
	return columns
}

// loneHeader returns the header that is all of a message, if it is one.
func loneHeader(value []byte) (header string, standard bool) {
	if len(value) > smallMessage || value[0] == '{' || !bytes.Contains(value, []byte("eized")) && !bytes.Contains(value, []byte("EIZED")) {
		return "", false
	}
	var trial intake.Tally
	result, err := intake.Read(bytes.NewReader(value), formats.Options{}, &trial)
	if err != nil || result.Format != "csv" || result.Next.Header == "" || trial != (intake.Tally{}) {
		return "", false
	}
	columns, want := columnsOf(result.Next.Header, result.Next.Separator), standardColumns()
	return result.Next.Header, slices.Equal(columns, want) || slices.Equal(columns, want[:len(want)-1])
}

// note looks for headers before any line of the same fetch is read.
func (h *loneHeaders) note(messages []kafka.Message) {
	for _, m := range messages {
		if len(m.Value) == 0 {
			continue
		}
		header, standard := loneHeader(m.Value)
		if header == "" {
			continue
		}
		maps.DeleteFunc(h.doubts, func(_ string, d doubt) bool { return m.Time.After(d.until.Add(time.Hour)) })
		source := labelsOf(m).source
		switch d, known := h.doubts[source]; {
		case standard && known && m.Time.After(d.from.Add(doubtBefore)) && m.Time.Before(d.until):
			d.until, d.ended = m.Time, true
			h.doubts[source] = d
		case !standard && known && m.Time.Before(d.until):
			h.doubts[source] = doubt{header: header, from: d.from, until: m.Time.Add(doubtAfter)}
		case !standard && (known || len(h.doubts) < maxDoubts):
			h.doubts[source] = doubt{header: header, from: m.Time.Add(-doubtBefore), until: m.Time.Add(doubtAfter)}
		}
	}
}

// refuse returns why a message must not be read, if a lone header bears on it.
func (h *loneHeaders) refuse(m kafka.Message, source string, opts formats.Options) *fault.Fault {
	if opts.Mapping != nil || opts.Format != "" && opts.Format != "csv" {
		return nil
	}
	if header, standard := loneHeader(m.Value); header != "" && !standard {
		return &fault.Fault{Problem: "the message is only a header, and its columns are not in the standard order, " +
			"so lines that were sent after it with no header are rejected or misread", Fix: headerFix}
	}
	d, known := h.doubts[source]
	if !known || m.Time.Before(d.from) || !m.Time.Before(d.until) {
		return nil
	}
	var under intake.Tally
	opts.Format = "csv"
	result, _ := intake.Read(io.MultiReader(strings.NewReader(d.header+"\n"), bytes.NewReader(m.Value)), opts, &under) // a fault leaves none good
	first, _, _ := bytes.Cut(m.Value[:min(len(m.Value), smallMessage)], []byte("\n"))
	if own, _ := loneHeader(append(slices.Clip(first), '\n')); under.Good == 0 || own != "" || result.Next.Header != d.header {
		return nil
	}
	// A stream sends its header once. Lines with no source label may be anyone's, so their doubt must end.
	if source != "" && !d.ended && m.Time.Add(doubtAfter).After(d.until) {
		d.until = m.Time.Add(doubtAfter)
		h.doubts[source] = d
	}
	return &fault.Fault{Problem: "the message has no header, and follows one whose columns are not in the standard order", Fix: headerFix}
}
