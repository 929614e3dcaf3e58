package formats

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/transform"

	"tollgate.example/tollgate/internal/files/text"
)

// An element holds the text under an XML element by path: "OrigParty/ChargeAddr", "OrigParty@ani-ii".
// Elements that repeat with a type are also under "ReleaseReason[q850]". Otherwise the first stands.
type element map[string]string

func (e element) at(p place) string { return e[p.name] }

var errBudget = errors.New("record too long")

// A budget stops the decoder, which would hold a token of any size, at the limit of a record.
type budget struct {
	from io.Reader
	left int
}

func (b *budget) Read(p []byte) (int, error) {
	if b.left <= 0 {
		return 0, errBudget
	}
	n, err := b.from.Read(p)
	b.left -= n
	return n, err
}

// eachElement begins a record for every element that has one of the names.
func (s *source) eachElement(names []string, each func(name string, e element) error) error {
	in := &budget{from: transform.NewReader(s.lines, text.Printable{}), left: s.opts.MaxLine}
	decoder := xml.NewDecoder(in)
	decoder.Strict = false // a bare ampersand in a name costs no call
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var (
		e            element
		paths, kinds []string // of the open elements under e
		content      []byte
		depth        int
		rooted       bool
	)
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) && !rooted {
			return s.fault(0, "is not XML, as the format "+s.next.Format+" is", "leave the format out, to have it recognised")
		}
		if err != nil {
			return s.xmlStopped(int64(line), err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			rooted = true
			if depth++; depth > mostDepth {
				return s.tooDeep(int64(line))
			}
			path, kind := "", ""
			switch {
			case e != nil:
				path = strings.TrimPrefix(paths[len(paths)-1]+"/"+token.Name.Local, "/")
			case slices.Contains(names, token.Name.Local):
				e = element{}
				s.begin(int64(line), "")
			default:
				continue
			}
			// A path repeats its parents' names, so it is paid for again.
			if in.left -= len(path) * (1 + len(token.Attr)); in.left <= 0 {
				return s.xmlStopped(int64(line), errBudget)
			}
			for _, attr := range token.Attr {
				if e.set(path+"@"+attr.Name.Local, attr.Value); attr.Name == (xml.Name{Local: "type"}) {
					kind = attr.Value
				}
			}
			paths, kinds, content = append(paths, path), append(kinds, kind), content[:0]
		case xml.CharData:
			if e != nil {
				content = append(content, token...)
			}
		case xml.EndElement:
			if depth--; e == nil {
				continue
			}
			last := len(paths) - 1
			if e.set(paths[last], string(content)); kinds[last] != "" {
				e.set(paths[last]+"["+kinds[last]+"]", string(content))
			}
			if paths, kinds, content = paths[:last], kinds[:last], content[:0]; last == 0 {
				s.text = "<" + token.Name.Local + ">"
				if err := each(token.Name.Local, e); err != nil {
					return err
				}
				e, in.left = nil, s.opts.MaxLine
			}
		}
	}
}

func (e element) set(path, value string) {
	if value = strings.TrimSpace(value); value != "" && e[path] == "" {
		e[path] = value
	}
}

func (s *source) xmlStopped(line int64, err error) error {
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case errors.Is(err, errBudget):
		return s.tooLong(line)
	case s.lines.Err() != nil:
		return s.lines.Err()
	}
	// The decoder's message may quote the file, and with it a phone number.
	return s.fault(line, "the XML is damaged or cut short here, so the rest was not read", "copy the file again once the switch has closed it")
}
