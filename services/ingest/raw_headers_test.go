package ingest

import (
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

func TestLoneHeaderRefusesItsLines(t *testing.T) {
	const (
		standard = "switch,call_id,seized_at,answered_at,released_at,calling,called,lrn,jip,charge_number,ingress,egress,cic,oli,cause,toll_free_query,lnp_query"
		line     = "S,1,2024-03-04T14:00:00Z,,2024-03-04T14:01:00Z,100,200,,,,10,,,,16,,"
	)
	swapped := strings.Replace(standard, "calling,called", "called,calling", 1)
	h := loneHeaders{doubts: map[string]doubt{}}
	for _, c := range []struct {
		minute        time.Duration
		source, value string
		refused       bool
	}{
		{0, "stream", swapped, true}, {0, "", swapped, true}, {1, "other", line, false},
		{9, "stream", line, true}, {9, "", line, true},
		{18, "stream", line, true}, {18, "", line, false},
		{20, "stream", standard, false}, {19, "stream", line, true}, {21, "stream", line, false},
	} {
		m := kafka.Message{
			Value: []byte(c.value), Time: time.Unix(1709650800, 0).Add(c.minute * time.Minute),
			Headers: []kgo.RecordHeader{{Key: "source", Value: []byte(c.source)}},
		}
		h.note([]kafka.Message{m})
		if why := h.refuse(m, c.source, formats.Options{}); (why != nil) != c.refused {
			t.Errorf("minute %d, source %q, %.20s: got %v", int(c.minute), c.source, c.value, why)
		}
	}
}
