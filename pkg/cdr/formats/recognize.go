package formats

import (
	"cmp"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

// A format is known by a row of its cells, or else by the start of the source.
type format struct {
	name  string
	row   func(cells []string) bool
	start func(head string) bool
	read  func(*source) error
	// whole says that a reading cannot stop part way and carry on.
	whole bool
	// framed says that the source is binary, and each record gives its own length.
	framed bool
}

var known = []format{
	{name: "baf", start: isBAF, read: readBAF, framed: true},
	{name: "emi", start: isEMI, read: readEMI},
	{name: "jsonl", start: isJSON, read: readJSON},
	{name: "freeswitch-json", start: isFreeSWITCHPost, read: readFreeSWITCHJSON},
	{name: "metaswitch", start: isMetaswitch, read: readMetaswitch, whole: true},
	{name: "broadworks-xml", start: isBroadWorksXML, read: readBroadWorksXML, whole: true},
	{name: "freeswitch-xml", start: isFreeSWITCHXML, read: readFreeSWITCHXML, whole: true},
	{name: "radius", start: isDetail, read: readDetail},
	{name: "ribbon", row: isRibbon, read: readRibbon},
	{name: "flatstore", row: isFlatstore, read: readFlatstore},
	{name: "broadworks", row: isBroadWorks, read: readBroadWorks},
	{name: "csv", row: func(cells []string) bool { return isHeaderless(cells) || isHeader(cells) }, read: readCSV},
	{name: "asterisk", row: isAsterisk, read: readAsterisk},
	{name: "freeswitch", row: isFreeSWITCH, read: readFreeSWITCH},
	{name: "mapping", read: readMapped},
}

// Names lists what Options.Format may be.
func Names() []string {
	names := make([]string, len(known))
	for i, f := range known {
		names[i] = f.name
	}
	slices.Sort(names)
	return names
}

func named(name string) *format {
	if i := slices.IndexFunc(known, func(f format) bool { return strings.EqualFold(f.name, name) }); i >= 0 {
		return &known[i]
	}
	return nil
}

// A format is looked for in this much of a source, so that a title or a bad first record does not hide it.
const (
	headBytes = 64 << 10
	headLines = 100
)

// choose finds the source's format. It gives neither a format nor an error if there is nothing to read yet.
func (s *source) choose() (*format, error) {
	name := cmp.Or(s.next.Format, s.opts.Format)
	if name == "" && s.opts.Mapping != nil {
		name = "mapping"
	}
	given := named(name)
	if given == nil && name != "" {
		return nil, s.fault(0, "the format "+fault.Quote(name)+" is not known", "use one of "+strings.Join(Names(), ", "))
	}
	if given != nil && (s.next.Format != "" || given.row == nil && given.name == "mapping") {
		return given, nil
	}
	head := s.lines.Peek(headBytes)
	short := len(head) < headBytes
	head = head[:min(len(head), headBytes)]
	start := strings.TrimLeft(head, " \t\r\n")
	if start == "" && short {
		if !s.opts.Growing && s.lines.Err() == nil {
			s.warn("", "is empty", "")
		}
		return nil, s.lines.Err()
	}
	for i, f := range known {
		if f.start != nil && (given == &known[i] || given == nil && f.start(start)) {
			return &known[i], nil
		}
	}
	if s.opts.Growing && short {
		head = head[:strings.LastIndexAny(head, "\r\n")+1]
	}
	f, lines := s.chooseByRow(head, given)
	switch {
	case f != nil:
		return f, nil
	case s.lines.Err() != nil:
		return nil, s.lines.Err()
	case s.opts.Growing && short && lines < headLines:
		return nil, nil
	case given != nil:
		s.next.Separator = text.Separator(head)
		return given, nil
	case !short && !strings.ContainsAny(head, "\r\n"):
		return nil, limitError{s.fault(1, "the first line is over 65536 bytes long", "check that this is a file of call records, with its line endings")}
	case strings.HasPrefix(start, "<"):
		return nil, s.fault(0, "is XML, but not from Metaswitch, BroadWorks or FreeSWITCH", "export the records as CSV")
	}
	return nil, s.fault(0, "is not in a format of call records that Tollgate knows",
		"start a CSV with the header switch,call_id,seized_at,answered_at,released_at,... or describe the layout with a mapping")
}

// chooseByRow returns the format of the first row that has one, and how many lines it looked at.
func (s *source) chooseByRow(head string, given *format) (_ *format, lines int64) {
	end := "\n"
	if !strings.Contains(head, end) {
		end = "\r"
	}
	for line := range strings.SplitSeq(head, end) {
		if lines++; lines > headLines {
			break
		}
		for _, separator := range []byte(text.Separators) {
			if separator != ',' && strings.IndexByte(line, separator) < 0 {
				continue
			}
			s.cells, _ = text.Split(slices.Grow(s.cells[:0], columnCount+1), strings.TrimRight(line, "\r"), separator)
			for i, f := range known {
				if f.row == nil || given != nil && given != &known[i] || !f.row(s.cells) {
					continue
				}
				if s.next.Separator = separator; f.name == "csv" && !isHeaderless(s.cells) {
					s.headerLine = s.lines.Line + lines
				}
				return &known[i], lines
			}
		}
		if s.text = strings.TrimRight(line, "\r"); given == nil && s.splitUnescaped(isFreeSWITCHUsual) {
			s.next.Separator = ','
			return named("freeswitch"), lines
		}
	}
	return nil, lines
}
