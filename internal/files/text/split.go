package text

import (
	"cmp"
	"encoding/binary"
	"encoding/csv"
	"math/bits"
	"strings"
	"unicode"
)

// Separators are the bytes that may part the cells of a line, the likeliest first.
const Separators = ",;\t|"

// Split appends the cells of a line to cells, without their quotes and the space around them.
// A quote inside a quoted cell that is not doubled is kept, as some switches do not escape.
// closed is false if the last cell's quote is still open.
func Split(cells []string, line string, separator byte) (_ []string, closed bool) {
	if strings.IndexByte(line, '"') < 0 {
		return splitBare(cells, line, separator), true
	}
	for i := 0; ; i++ {
		for i < len(line) && line[i] == ' ' {
			i++
		}
		if i < len(line) && line[i] == '"' {
			cell, size := quoted(line[i:], separator)
			cells = append(cells, Trim(cell))
			if size < 0 {
				return cells, false
			}
			i += size
		} else {
			cell, _, _ := strings.Cut(line[i:], string(rune(separator)))
			cells = append(cells, Trim(cell))
			i += len(cell)
		}
		if i >= len(line) {
			return cells, true
		}
	}
}

// splitBare is the hot path. Cells are too short for a search each, so it tests eight bytes at a time.
func splitBare(cells []string, line string, separator byte) []string {
	const ones, lows = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	first, start, i := len(cells), 0, 0
	var spaces uint64 // gets a high bit from any byte that is not printable ASCII
	for ; i+8 <= len(line); i += 8 {
		word := binary.LittleEndian.Uint64([]byte(line[i : i+8]))
		spaces |= word | (word - ones*'!')
		word ^= ones * uint64(separator)
		for zeros := ^((word&lows + lows) | word | lows); zeros != 0; zeros &= zeros - 1 {
			end := i + bits.TrailingZeros64(zeros)/8
			cells, start = append(cells, line[start:end]), end+1
		}
	}
	for ; i < len(line); i++ {
		if spaces |= uint64(line[i] | (line[i] - '!')); line[i] == separator {
			cells, start = append(cells, line[start:i]), i+1
		}
	}
	cells = append(cells, line[start:])
	for i := first; i < len(cells) && spaces&^lows != 0; i++ {
		cells[i] = Trim(cells[i])
	}
	return cells
}

// quoted reads the quoted cell that starts s. Its size reaches to the separator, or is -1 if it is open.
func quoted(s string, separator byte) (cell string, size int) {
	doubled := false
	for i := 1; ; i++ {
		n := strings.IndexByte(s[i:], '"')
		if n < 0 {
			return s[1:], -1
		}
		i += n
		if i+1 < len(s) && s[i+1] == '"' {
			doubled = true
			i++
			continue
		}
		end := i + 1
		for end < len(s) && s[end] != separator && (s[end] == ' ' || s[end] == '\t') {
			end++
		}
		if end < len(s) && s[end] != separator {
			continue
		}
		if doubled {
			return strings.ReplaceAll(s[1:i], `""`, `"`), end
		}
		return s[1:i], end
	}
}

// Trim removes the space around a cell, with the invisible marks that pasting leaves.
func Trim(s string) string {
	if s == "" || s[0]-'!' < 94 && s[len(s)-1]-'!' < 94 { // printable ASCII
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool { return r == 0 || unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// Blank reports whether every cell is empty.
func Blank(cells []string) bool {
	for _, cell := range cells {
		if cell != "" {
			return false
		}
	}
	return true
}

// Join finishes a line whose last quote is open with the lines after it, if together they make one
// row of width cells. Otherwise the quote is a stray one, and nothing is taken.
func (l *Lines) Join(line string, separator byte, width int) (row string, ok bool) {
	const mostLines, mostBytes = 32, 8 << 10
	const usualWidth = 13 // for a file whose width is not yet known
	ahead, end := l.Peek(mostBytes), string(rune(max(l.end, '\n')))
	ahead = ahead[:min(len(ahead), mostBytes)]
	// Two lines that each look like a whole row are two rows.
	whole := func(s string) bool {
		return width != 1 && strings.Count(s, string(rune(separator))) >= cmp.Or(width, usualWidth)-1
	}
	seenWhole, size := whole(line), 0
	for range mostLines {
		next, _, ended := strings.Cut(ahead[size:], end)
		if !ended && (l.Growing || len(ahead) == mostBytes || next == "") || seenWhole && whole(next) {
			break
		}
		seenWhole = seenWhole || whole(next)
		size = min(size+len(next)+1, len(ahead))
		line += "\n" + UTF8(strings.TrimRight(next, "\r"))
		if !strings.Contains(next, `"`) {
			continue
		}
		if cells, closed := Split(nil, line, separator); closed {
			strict := csv.NewReader(strings.NewReader(line))
			strict.Comma = rune(separator)
			if _, err := strict.Read(); err != nil || width > 0 && len(cells) != width {
				break
			}
			l.Skip(size)
			return line, true
		}
	}
	return "", false
}

// SeparatorHint reports whether a line is Excel's "sep=;", which is no part of the table.
func SeparatorHint(line string) bool {
	line = strings.Trim(line, `"`)
	return len(line) == len("sep=;") && strings.EqualFold(line[:4], "sep=")
}

// Separator returns the one of Separators that text has most of.
func Separator(text string) byte {
	best := Separators[:1]
	for _, separator := range strings.Split(Separators, "") {
		if strings.Count(text, separator) > strings.Count(text, best) {
			best = separator
		}
	}
	return best[0]
}
