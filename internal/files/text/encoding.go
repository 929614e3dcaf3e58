package text

import (
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Mark is the byte-order mark, in UTF-8.
const Mark = "\ufeff"

// Decode returns the lines of a source that may be in UTF-16 or UTF-32, or start with a byte-order
// mark. If recoded, their Offset does not count the source's own bytes.
func Decode(l *Lines) (decoded *Lines, recoded bool) {
	if wide := wideEncoding(l.Peek(4)); wide != nil {
		l, recoded = NewLines(wide.NewDecoder().Reader(l), l.limit), true
	}
	for strings.HasPrefix(l.Peek(len(Mark)), Mark) {
		l.Discard(len(Mark))
	}
	return l, recoded
}

func wideEncoding(head string) encoding.Encoding {
	switch {
	case len(head) < 4:
		return nil
	case head[:4] == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head[:4] == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case head[:2] == "\xff\xfe", head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case head[:2] == "\xfe\xff", head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// UTF8 reads each byte that is not UTF-8 as Windows-1252, which is what spreadsheets in the US write.
func UTF8(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(s[0])
		}
		out.WriteRune(r)
		s = s[size:]
	}
	return out.String()
}

// ReadAll returns a small file, in whatever encoding it was saved, as UTF-8.
func ReadAll(r io.Reader) ([]byte, error) {
	lines, _ := Decode(NewLines(r, bufferSize))
	data, err := io.ReadAll(lines)
	return []byte(UTF8(string(data))), err
}

// Binary names the kind of file that starts with head, if it is one that is mistaken for CSV.
func Binary(head string) string {
	switch {
	case strings.HasPrefix(head, "PK\x03\x04"):
		return "a workbook or a zip archive"
	case strings.HasPrefix(head, "\xd0\xcf\x11\xe0"):
		return "an Excel workbook of the old kind (.xls), or one with a password"
	case strings.HasPrefix(head, "\xfd7zXZ\x00"), strings.HasPrefix(head, "7z\xbc\xaf"), strings.HasPrefix(head, "Rar!\x1a"):
		return "packed with xz, 7-Zip or RAR"
	case strings.HasPrefix(head, "%PDF-"):
		return "a PDF"
	}
	return ""
}

// Printable is UTF8 for a stream. It also blanks the control characters that XML forbids.
type Printable struct{ transform.NopResetter }

// Transform implements transform.Transformer.
func (Printable) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		r, size := utf8.DecodeRune(src[read:])
		switch {
		case written+utf8.UTFMax > len(dst):
			return written, read, transform.ErrShortDst
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		case r == utf8.RuneError && size == 1:
			r = charmap.Windows1252.DecodeByte(src[read])
		case r < ' ' && r != '\t' && r != '\r' && r != '\n':
			r = ' '
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}
