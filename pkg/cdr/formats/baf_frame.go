package formats

import "strings"

// A BAF file is records end to end. It may have a DMS switch's blocks around them, and an AMADNS header before them.
const (
	// recordHead is the length word, the mark, the structure code and the call type.
	recordHead    = 10
	longestRecord = 2048
	blockWord     = 4
	amadnsHeader  = 28

	markGood    = 0xAA
	markSuspect = 0xAB

	// padding fills a block. A line ending or a DOS end mark is what a careless copy adds.
	padding = "\xaa\xff\x00\r\n\x1a"
	// finalModule is left out of the length word by at least one writer.
	finalModule = "\x00\x0c"

	copyAgain = "copy the file again, in binary mode"
)

// isBAF reports whether a record starts near the head, or all that there is so far is an AMADNS header.
func isBAF(head string) bool {
	return len(head) == amadnsHeader && head[0] == amadnsHeader || findRecord(head[:min(len(head), 2*longestRecord)], 0) >= 0
}

func wordAt(s string) int { return int(s[0])<<8 | int(s[1]) }

func startsRecord(s string) bool {
	if len(s) < recordHead || s[2:4] != "\x00\x00" || s[4] != markGood && s[4] != markSuspect {
		return false
	}
	head := bafFields{bytes: s}
	code, callType := head.digits("", 5, 5), head.digits("", 8, 3)
	return code != "" && callType != "" && wordAt(s) >= recordHead && wordAt(s) <= longestRecord
}

// findRecord returns the first place from an offset where a record starts, or -1. No field can hold a record's mark.
func findRecord(s string, from int) int {
	for i := from; i+recordHead <= len(s); i++ {
		if s[i+4]&^1 == markGood && startsRecord(s[i:]) {
			return i
		}
	}
	return -1
}

// startsBlock reports whether s starts with the word that gives the bytes used in a block.
func startsBlock(s string) bool {
	if len(s) < blockWord || s[2:4] != "\x00\x00" {
		return false
	}
	return wordAt(s) == blockWord || wordAt(s) > blockWord && startsRecord(s[blockWord:])
}

// wrapping returns how many bytes at the start of s only hold records together, and are no record themselves.
func wrapping(s string) int {
	switch {
	case s == "" || startsRecord(s):
		return 0
	case startsBlock(s):
		return blockWord
	case s[0] == amadnsHeader && len(s) >= amadnsHeader && findRecord(s[:min(len(s), amadnsHeader+recordHead-1)], 0) < 0:
		if rest := s[amadnsHeader:]; rest == "" || startsRecord(rest) || startsBlock(rest) {
			return amadnsHeader
		}
	case strings.HasPrefix(s, finalModule):
		return len(finalModule)
	case strings.IndexByte(padding, s[0]) >= 0:
		return 1
	}
	return 0
}

// A bafFrame is a record's bytes, or the first of some that are damaged.
type bafFrame struct {
	bytes   string
	damaged bool
	size    int64
}

// nextFrame returns no bytes at the end of the source, with a fault if that is inside a record.
func (b *bafReader) nextFrame() (bafFrame, error) {
	ahead := b.lines.Peek(2 * longestRecord)
	for size := wrapping(ahead); size > 0; size = wrapping(ahead) {
		b.lines.Discard(size)
		ahead = b.lines.Peek(2 * longestRecord)
	}
	if ahead == "" {
		return bafFrame{}, b.lines.Err()
	}
	if startsRecord(ahead) {
		// A record that holds the start of another has lost bytes, or has a wrong length.
		size := wordAt(ahead)
		if size <= len(ahead) && findRecord(ahead[:min(len(ahead), size+recordHead-1)], 1) < 0 {
			b.lines.Discard(size)
			return bafFrame{bytes: ahead[:size]}, nil
		}
	}
	return b.skipDamage(ahead)
}

// skipDamage passes over everything before the next record.
func (b *bafReader) skipDamage(ahead string) (bafFrame, error) {
	start, first := b.lines.Offset, ahead[:min(len(ahead), mostText)]
	for b.lines.Offset-start <= int64(b.opts.MaxLine) {
		if next := findRecord(ahead, 1); next >= 0 {
			b.lines.Discard(next)
			size := b.lines.Offset - start
			return bafFrame{bytes: first[:min(int64(len(first)), size)], damaged: true, size: size}, nil
		}
		if len(ahead) < 2*longestRecord {
			if err := b.lines.Err(); err != nil {
				return bafFrame{}, err
			}
			return bafFrame{}, b.fault(b.lines.Line+1, "the file ends inside a record, or with bytes that are not one", copyAgain)
		}
		b.lines.Discard(len(ahead) - recordHead)
		ahead = b.lines.Peek(2 * longestRecord)
	}
	return bafFrame{}, b.tooLong(b.lines.Line + 1)
}
