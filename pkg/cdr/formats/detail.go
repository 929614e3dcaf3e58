package formats

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
)

var detailLine = regexp.MustCompile(`(?m)^[ \t]*Acct-(Status-Type|Session-Id) *= `)

func isDetail(head string) bool {
	return strings.Contains(head, "Acct-S") && detailLine.MatchString(head)
}

// attributes are those of one RADIUS request, by name in lower case. Of several, the first stands.
type attributes map[string]string

// written is the key of the line above the attributes, which has the server's local time.
const written = ""

// readDetail reads a FreeRADIUS detail file: a date, a line for each attribute, and an empty line.
func readDetail(s *source) error {
	var (
		request attributes
		size    int
		excerpt strings.Builder
	)
	finish := func() error {
		if request == nil {
			return nil
		}
		a := request
		request, s.text = nil, excerpt.String()
		if s.bad != nil {
			return s.deliver()
		}
		return s.accounting(a)
	}
	for {
		offset, number := s.lines.Offset, s.lines.Line
		line, err := s.lines.Next()
		if errors.Is(err, io.EOF) && !s.opts.Growing {
			if err = finish(); err == nil {
				s.advance()
			}
			return err
		}
		if err != nil && !errors.Is(err, text.ErrLong) {
			return s.stopped(err)
		}
		name, value, isAttribute := strings.Cut(line, "=")
		blank := strings.TrimSpace(line) == ""
		// A date also ends the request before it, in case its empty line was lost.
		if blank || !isAttribute && line[0] > ' ' && isTime(line) {
			if err := finish(); err != nil {
				return err
			}
			if s.next.Offset, s.next.Line = offset, number; blank {
				s.advance()
				continue
			}
		}
		if request == nil {
			s.begin(s.lines.Line, "")
			request, size = attributes{}, 0
			excerpt.Reset()
		}
		if size += len(line); err != nil || size > s.opts.MaxLine {
			long := s.tooLong(s.line)
			if s.fail("", long.Problem, long.Fix); s.opts.StopAtMaxLine || size > 64*s.opts.MaxLine {
				return long
			}
			continue
		}
		if isAttribute {
			request.add(name, value)
		} else if len(request) == 0 {
			request[written] = line
		}
		if excerpt.Len() < mostText {
			excerpt.WriteString(strings.TrimSpace(line) + "; ")
		}
	}
}

func (a attributes) add(name, value string) {
	name, _, _ = strings.Cut(strings.ToLower(strings.Trim(name, " \t+:")), ":") // a tag may follow the name
	name = strings.TrimPrefix(name, "vendor-specific.")
	if i := strings.Index(name, "h323-"); i > 0 {
		name = name[i:] // other vendors use Cisco's attributes, under names such as Quintum-h323-setup-time
	}
	value = strings.TrimSuffix(strings.TrimSpace(value), ",")
	// Early releases of FreeRADIUS 3 write single quotes.
	if len(value) >= 2 && (value[0] == '"' || value[0] == '\'') && value[len(value)-1] == value[0] {
		if unquoted, err := strconv.Unquote(value); err == nil {
			value = text.UTF8(unquoted)
		} else {
			value = value[1 : len(value)-1]
		}
	}
	// Cisco repeats the name in the value, and sends further attributes as name=value.
	if inner, rest, ok := strings.Cut(value, "="); ok && (strings.HasSuffix(name, "avpair") || strings.EqualFold(inner, name)) {
		name, value = strings.ToLower(inner), rest
	}
	if a[name] == "" && name != written {
		a[name] = strings.TrimSpace(value)
	}
}
