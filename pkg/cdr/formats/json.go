package formats

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"tollgate.example/tollgate/internal/files/text"
)

// mostDepth is how deeply JSON or XML may nest.
const mostDepth = 64

func isJSON(head string) bool {
	if inside, ok := strings.CutPrefix(head, "["); ok {
		inside = strings.TrimLeft(inside, " \t\r\n")
		return inside == "" || strings.IndexByte("{[]", inside[0]) >= 0
	}
	// The first line may be the tail of a record.
	_, second, _ := strings.Cut(head, "\n")
	return strings.HasPrefix(head, "{") || strings.HasPrefix(second, `{"`)
}

// readJSON reads objects one to a line, spread over lines, or in an array.
func readJSON(s *source) error {
	keys := unknownKeys{}
	for arrays := 0; ; s.advance() {
		ahead := s.lines.Peek(1)
		if ahead == "" {
			return s.lines.Err()
		}
		var err error
		switch ahead[0] {
		case '[':
			if arrays++; arrays > mostDepth {
				return s.tooDeep(s.lines.Line + 1)
			}
			s.lines.Skip(1)
		case ']', ',', ' ', '\t', '\r', '\n', '\x1a', '\x1e':
			s.lines.Skip(1)
		default:
			arrays = 0
			err = s.nextObject(keys)
		}
		if err != nil {
			return s.stopped(err)
		}
	}
}

func (s *source) tooDeep(line int64) error {
	return limitError{s.fault(line, fmt.Sprintf("is nested over %d deep", mostDepth), "check that this is a file of call records")}
}

func (s *source) nextObject(keys unknownKeys) error {
	const fix = "write one whole JSON object for each record"
	line := s.lines.Line + 1
	size, err := s.objectSize()
	if errors.Is(err, errDeep) && s.next.Line == 0 && s.lines.Offset < 8 {
		return s.tooDeep(line)
	}
	if err != nil {
		// Where the record ends cannot be told, so only its line is given up.
		start, lineErr := s.lines.Next()
		if lineErr != nil && !errors.Is(lineErr, text.ErrLong) {
			return lineErr
		}
		if s.begin(line, start); errors.Is(err, text.ErrLong) {
			return s.rejectLong()
		}
		return s.reject(err.Error(), fix)
	}
	if size < 0 {
		if s.opts.Growing || s.lines.Err() != nil {
			return cmp.Or(s.lines.Err(), io.EOF)
		}
		size = len(s.lines.Peek(0))
	}
	s.begin(line, text.UTF8(s.lines.Peek(0)[:size]))
	s.lines.Skip(size)
	if !gjson.Valid(s.text) {
		return s.reject("is not valid JSON", fix)
	}
	return s.object(gjson.Parse(s.text), keys)
}

var (
	errDeep      = fmt.Errorf("is nested over %d deep", mostDepth)
	errNotObject = errors.New("is not a JSON object")
)

// objectSize finds the end of the object ahead, or gives -1 if the source ends first. A line that
// starts with a brace where none can stand begins the next record, so a broken one costs only itself.
func (s *source) objectSize() (int, error) {
	var (
		arrays           uint64 // a bit for each open bracket, set for an array
		depth            int
		quoted, escaping bool
	)
	ahead := s.lines.Peek(1)
	if ahead[0] != '{' {
		return 0, errNotObject
	}
	for i := 0; i <= s.opts.MaxLine; i++ {
		if i == len(ahead) {
			if ahead = s.lines.Peek(i + 1); i == len(ahead) {
				return -1, nil
			}
		}
		switch c := ahead[i]; {
		case c == '{' && i > 0 && ahead[i-1] == '\n' && (quoted || arrays&1 == 0 || strings.IndexByte(ahead, '\n') == i-1):
			return i, nil
		case escaping:
			escaping = false
		case quoted:
			quoted, escaping = c != '"', c == '\\'
		case c == '"':
			quoted = true
		case c == '{' || c == '[':
			if depth++; depth > mostDepth {
				return 0, errDeep
			}
			if arrays <<= 1; c == '[' {
				arrays |= 1
			}
		case c == '}' || c == ']':
			arrays >>= 1
			if depth--; depth == 0 {
				return i + 1, nil
			}
		}
	}
	return 0, text.ErrLong
}

// unknownKeys remembers which fields each unknown key resembles, as the same keys come in record after record.
type unknownKeys map[string][]int

func (u unknownKeys) resembled(key string) []int {
	const most = 1000
	fields, ok := u[key]
	if !ok && len(u) < most {
		fields = resembled(key, columnNames[:])
		u[strings.Clone(key)] = fields
	}
	return fields
}

// clear notes that a key stands beside the field that it resembles, and so is something else.
func (u unknownKeys) clear(st stray) {
	u[strings.Clone(st.name)] = slices.DeleteFunc(u[st.name], func(field int) bool { return field == st.field })
}

// object reads a record of Tollgate's own, or one from FreeSWITCH.
func (s *source) object(object gjson.Result, keys unknownKeys) error {
	var (
		v                 values
		seen              [columnCount]bool
		known, freeswitch bool
		strays            []stray
	)
	object.ForEach(func(key, value gjson.Result) bool {
		column, ok := columnOf[key.Str]
		if !ok {
			column, ok = columnOf[text.Name(key.Str)]
		}
		switch {
		case !ok:
			freeswitch = freeswitch || key.Str == "variables"
			for _, field := range keys.resembled(key.Str) {
				strays = append(strays, stray{name: key.Str, field: field, value: value.String()})
			}
			return true
		case seen[column]:
			s.fail(columnNames[column], "is given twice", "remove one")
		case value.Type == gjson.JSON:
			s.fail(columnNames[column], "is a list or an object", "give it as text")
		case value.Type == gjson.String:
			v[column] = text.Trim(value.Str)
		case value.Type != gjson.Null:
			v[column] = value.Raw
		}
		seen[column], known = true, true
		return true
	})
	switch {
	case freeswitch && !seen[colSeized]:
		s.next.Format, s.bad = "freeswitch-json", nil
		return s.freeSWITCHObject(object)
	case !known:
		return s.reject("has none of the fields of a call record", "name them switch, call_id, seized_at and so on")
	case !seen[colSwitch]:
		v[colSwitch] = s.opts.Switch
	}
	s.fill(&v)
	for _, st := range strays {
		if seen[st.field] {
			keys.clear(st)
		} else {
			s.doubtStray(&st)
		}
	}
	return s.deliver()
}
