// Package text reads delimited text as switches and spreadsheets write it: in any common encoding,
// with any line ending and separator, and in bounded memory.
package text

import (
	"errors"
	"io"
	"strings"
	"sync"
	"unicode/utf8"
)

var (
	// ErrLong comes with the start of a line that is over the limit. Reading can go on.
	ErrLong = errors.New("line is too long")
	// ErrEndless is a line so far over the limit that its end is no longer looked for.
	ErrEndless = errors.New("line does not end")
)

const (
	bufferSize = 64 << 10
	// endless is how many times the limit a line may be, and still be skipped.
	endless = 64
)

var buffers = sync.Pool{New: func() any { return new([bufferSize]byte) }}

// Lines cuts a source into lines. They share one string for each buffer read, and may be kept.
type Lines struct {
	// Line is the number of the last line returned, and Offset the byte after it.
	Line, Offset int64
	// Growing says that a last line with no ending is still being written, and is to be left.
	Growing bool
	// Raw leaves bytes that are not UTF-8 as they are, for fields that are found by position.
	Raw bool

	src   io.Reader
	limit int
	rest  string // read but not returned
	valid bool   // rest is known to be UTF-8
	err   error
	end   byte // what ends a line; 0 until one has been seen
}

// NewLines reads lines of at most limit bytes.
func NewLines(src io.Reader, limit int) *Lines { return &Lines{src: src, limit: limit} }

func (l *Lines) fill() {
	buffer := buffers.Get().(*[bufferSize]byte)
	defer buffers.Put(buffer)
	// Reading at least as much as is held keeps a long line from being copied many times.
	want := min(max(len(l.rest), 1), bufferSize)
	n := 0
	for n < want && l.err == nil {
		var more int
		more, l.err = l.src.Read(buffer[n:])
		n += more
	}
	if n > 0 {
		var joined strings.Builder
		joined.Grow(len(l.rest) + n)
		joined.WriteString(l.rest)
		joined.Write(buffer[:n])
		l.rest = joined.String()
		l.valid = utf8.ValidString(l.rest[:strings.LastIndexByte(l.rest, '\n')+1]) && l.end != '\r'
	}
}

// Peek returns the bytes ahead, which are at least n unless the source ends first.
func (l *Lines) Peek(n int) string {
	for len(l.rest) < n && l.err == nil {
		l.fill()
	}
	return l.rest
}

// Err returns what stopped the source, if that was not its end.
func (l *Lines) Err() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}

// Skip passes over n bytes that Peek returned.
func (l *Lines) Skip(n int) {
	l.Line += int64(strings.Count(l.rest[:n], string(rune(max(l.end, '\n')))))
	l.Discard(n)
}

// Discard passes over n bytes that Peek returned, and counts no lines in them.
func (l *Lines) Discard(n int) {
	l.rest = l.rest[n:]
	l.Offset += int64(n)
}

// Read hands over the bytes ahead as they are, for a format that has no lines.
func (l *Lines) Read(p []byte) (int, error) {
	if l.Peek(1) == "" {
		return 0, l.err
	}
	n := copy(p, l.rest)
	l.Discard(n)
	return n, nil
}

// lineEnd finds the end of the first line. A lone CR ends lines only where it ends the first.
func (l *Lines) lineEnd() int {
	if l.end == 0 {
		i := strings.IndexAny(l.rest, "\r\n")
		if i < 0 {
			return -1
		}
		l.end = '\n'
		if l.rest[i] == '\r' {
			after := strings.TrimLeft(l.Peek(i + 3)[i:], "\r")
			if after != "" && after[0] != '\n' {
				l.end, l.valid = '\r', false
			}
		}
	}
	return strings.IndexByte(l.rest, l.end)
}

// Next returns the next line as UTF-8, without its ending, or io.EOF.
func (l *Lines) Next() (string, error) {
	line, valid, err := l.next()
	if !valid && !l.Raw {
		line = UTF8(line)
	}
	return line, err
}

func (l *Lines) next() (line string, valid bool, err error) {
	i := l.lineEnd()
	for i < 0 && l.err == nil && len(l.rest) <= l.limit {
		l.fill()
		i = l.lineEnd()
	}
	switch {
	case i > l.limit || i < 0 && len(l.rest) > l.limit:
		line, err = l.skipLong()
		return line, false, err
	case i >= 0:
		line, valid = l.rest[:i], l.valid
		l.Discard(i + 1)
	case l.rest == "" || l.Growing || l.Err() != nil:
		return "", true, l.err
	default:
		line = strings.TrimRight(l.rest, "\x1a") // DOS marks the end of a file
		l.Discard(len(l.rest))
	}
	l.Line++
	for len(line) > 0 && line[len(line)-1] == '\r' {
		line = line[:len(line)-1]
	}
	return line, valid, nil
}

func (l *Lines) skipLong() (string, error) {
	start := strings.Clone(l.rest[:min(l.limit, 256)])
	for skipped := 0; skipped <= endless*l.limit; l.fill() {
		i := l.lineEnd()
		if i < 0 && l.err != nil && (l.Growing || l.Err() != nil) {
			l.rest = ""
			return "", l.err
		}
		if i >= 0 || l.err != nil {
			if i < 0 {
				i = len(l.rest) - 1
			}
			l.Offset += int64(skipped)
			l.Discard(i + 1)
			l.Line++
			return start, ErrLong
		}
		skipped += len(l.rest)
		l.rest = ""
	}
	return start, ErrEndless
}
