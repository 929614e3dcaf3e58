package formats

import (
	"encoding/xml"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/transform"

	"tollgate.example/tollgate/internal/files/text"
)

// An element holds the text under an XML element by path: "OrigParty/ChargeAddr", "OrigParty@ani-ii".
// Elements that repeat with a type are also under "ReleaseReason[q850]". Otherwise the first stands.
type element map[string]string

func (e element) at(p place) string { return e[p.name] }

func (e element) set(path, value string) {
	if value = strings.TrimSpace(value); value != "" && e[path] == "" {
		e[path] = value
	}
}

// eachElement begins a record for every element that has one of the names. One that is damaged is failed, and given as nil.
//
// Records are cut out by their own tags before they are parsed, so that damage to one costs no other.
func (s *source) eachElement(names []string, each func(name string, e element) error) error {
	x := &xmlCutter{source: s, in: text.NewLines(transform.NewReader(s.lines, text.Printable{}), s.opts.MaxLine), names: names}
	for {
		name, size, err := x.cut()
		if name == "" {
			return err
		}
		s.begin(x.here(), x.in.Peek(size)[:size])
		x.in.Skip(size)
		e, used, err := parseElement(s.text, s.opts.MaxLine)
		switch {
		case errors.Is(err, errDeep):
			return s.tooDeep(s.line)
		case errors.Is(err, text.ErrLong):
			return s.tooLong(s.line)
		case err != nil || used < size:
			// The decoder's message may quote the file, and with it a phone number.
			e = nil
			s.fail("", "the XML of this "+name+" is damaged", "mend it: a < in a name, for one, must be written &lt;")
		}
		if err := each(name, e); err != nil {
			return err
		}
	}
}

// An xmlCutter finds the records of an XML source.
type xmlCutter struct {
	*source
	in    *text.Lines
	names []string
	// root is the element that holds the records, while it is open.
	root   string
	rooted bool
}

func (x *xmlCutter) here() int64 { return x.in.Line + 1 }

// cut moves to the next record, and returns its name and size. At the end there is no name.
func (x *xmlCutter) cut() (name string, size int, err error) {
	for from := x.in.Offset; x.in.Offset-from <= int64(x.opts.MaxLine); {
		at := x.find("<", 0)
		if at < 0 {
			return "", 0, x.ended(x.root != "")
		}
		x.in.Skip(at)
		if strings.HasPrefix(x.in.Peek(4), "<!--") {
			x.in.Skip(max(x.find("-->", 0), 1))
			continue
		}
		name, closing := tagName(x.in.Peek(mostTagName))
		switch {
		case slices.Contains(x.names, name):
			x.rooted = true
			if size = x.recordSize(name, closing); size < 0 {
				return "", 0, x.ended(true)
			}
			return name, size, nil
		case closing && name == x.root:
			x.root = ""
		case !closing && name != "" && x.root == "":
			x.rooted = true
			if x.emptyTagSize() < 0 {
				x.root = name
			}
		}
		x.in.Skip(1)
	}
	return "", 0, x.tooLong(x.here())
}

// recordSize measures the record ahead, or gives -1 if it does not end. One that has lost its
// end tag stops where the next begins, and an end tag by itself is what is left of one.
func (x *xmlCutter) recordSize(name string, closing bool) int {
	if closing {
		return 1
	}
	if size := x.emptyTagSize(); size > 0 {
		return size
	}
	for at := x.find("<", 1); at > 0; at = x.find("<", at+1) {
		other, closing := tagName(x.in.Peek(at + mostTagName)[at:])
		if other != name {
			continue
		}
		if !closing {
			return at
		}
		if end := x.find(">", at); end > 0 {
			return end + 1
		}
		break
	}
	return -1
}

// emptyTagSize measures the tag ahead if it closes itself, and otherwise gives -1.
func (x *xmlCutter) emptyTagSize() int {
	ahead := x.in.Peek(mostEmptyTag)
	ahead = ahead[:min(len(ahead), mostEmptyTag)]
	if end := strings.IndexByte(ahead, '>'); end > 0 && ahead[end-1] == '/' {
		return end + 1
	}
	return -1
}

// find returns where some text next stands, from a place in what is ahead, or -1 if that is not within the limit of a record.
func (x *xmlCutter) find(wanted string, from int) int {
	for ahead := x.in.Peek(from + 1); from <= len(ahead); {
		if i := strings.Index(ahead[from:], wanted); i >= 0 && from+i <= x.opts.MaxLine {
			return from + i
		}
		searched := len(ahead)
		if searched > x.opts.MaxLine {
			break
		}
		if ahead = x.in.Peek(searched + 1); len(ahead) == searched {
			break
		}
		from = max(from, searched-len(wanted))
	}
	return -1
}

// ended explains why no more was found. open says that an element has not been closed.
func (x *xmlCutter) ended(open bool) error {
	switch {
	case len(x.in.Peek(0)) > x.opts.MaxLine:
		return x.tooLong(x.here())
	case x.in.Err() != nil:
		return x.in.Err()
	case !x.rooted:
		return x.fault(0, "is not XML, as the format "+x.next.Format+" is", "leave the format out, to have it recognised")
	case open:
		return x.fault(x.here(), "the XML is cut short here", "copy the file again once the switch has closed it")
	}
	return nil
}

const (
	mostTagName  = 64
	mostEmptyTag = 1024
)

// tagName returns the name, without its prefix, of the tag that some text starts with.
func tagName(tag string) (name string, closing bool) {
	name, closing = strings.CutPrefix(tag[1:min(len(tag), mostTagName)], "/")
	end := strings.IndexAny(name, " \t\r\n/><")
	if end < 1 || name[0] == '?' || name[0] == '!' {
		return "", false
	}
	return name[strings.IndexByte(name[:end], ':')+1 : end], closing
}

// parseElement reads the element that some text starts with, and says how much of the text that took.
// A path repeats its parents' names, so budget bounds the bytes in all the paths.
func parseElement(record string, budget int) (e element, used int, err error) {
	decoder := xml.NewDecoder(strings.NewReader(record))
	decoder.Strict = false // a bare ampersand in a name costs no call
	var (
		paths, kinds []string // of the open elements
		content      []byte
	)
	e = element{}
	for {
		token, err := decoder.Token()
		if err != nil {
			return nil, 0, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if len(paths) >= mostDepth {
				return nil, 0, errDeep
			}
			path, kind := "", ""
			if len(paths) > 0 {
				path = strings.TrimPrefix(paths[len(paths)-1]+"/"+token.Name.Local, "/")
			}
			if budget -= len(path) * (1 + len(token.Attr)); budget <= 0 {
				return nil, 0, text.ErrLong
			}
			for _, attr := range token.Attr {
				e.set(path+"@"+attr.Name.Local, attr.Value)
				if attr.Name == (xml.Name{Local: "type"}) {
					kind = attr.Value
				}
			}
			paths, kinds, content = append(paths, path), append(kinds, kind), content[:0]
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			last := len(paths) - 1
			e.set(paths[last], string(content))
			if kinds[last] != "" {
				e.set(paths[last]+"["+kinds[last]+"]", string(content))
			}
			if last == 0 {
				return e, int(decoder.InputOffset()), nil
			}
			paths, kinds, content = paths[:last], kinds[:last], content[:0]
		}
	}
}
