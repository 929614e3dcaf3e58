package watch

import (
	"bufio"
	"regexp"
	"slices"

	"tollgate.example/tollgate/pkg/cdr/formats"
)

// A file shorter than this is hashed whole each time it changes. A longer one that has only
// grown is trusted if its head and the window before its mark are the same.
const (
	longFile = 16 << 20
	window   = 64 << 10
)

type shortcut struct {
	at           cursor
	head, window uint64
}

// A found mark is one that the content starts with.
type found struct {
	*mark
	at cursor
}

// matches are the marks that bear on a content. Any of them may be missing.
type matches struct {
	// firm is the furthest that ends a record for certain, and last the furthest of all that hold.
	firm, last found
	// begun is a reading beyond last that a crash may have cut short.
	begun found
	// partial says that the content may be the start of a longer one that was read.
	partial bool
	end     cursor
}

// match hashes the content once, and looks for a mark at each size that one could have.
func (p *pass) match() (m matches, err error) {
	c, at := p.content, start()
	if s := p.seen.shortcut; s != nil && s.head == c.head && s.at.offset <= c.size && len(p.journal.marks[s.at.place()]) > 0 {
		if sum, err := c.sum(s.at.offset-window, s.at.offset); err == nil && sum == s.window {
			at = s.at
		}
	}
	m.firm.at, m.last.at = start(), start()
	sizes := p.journal.sizes[0]
	if c.size >= headSize {
		sizes = slices.Concat(sizes, p.journal.sizes[c.head])
	}
	source := bufio.NewReaderSize(c.between(at.offset, c.size), window)
	for _, size := range sizes {
		if size > c.size {
			m.partial = true
			break
		}
		if size < at.offset {
			continue
		}
		if err := at.advance(source, size); err != nil {
			return m, err
		}
		after, _ := source.Peek(1) // nothing, at the end
		lineEnds := len(after) == 0 || after[0] == '\n' || after[0] == '\r'
		for _, candidate := range p.journal.marks[at.place()] {
			switch here := (found{candidate, at}); {
			case !p.sameSwitch(candidate):
			case candidate.Begun:
				if m.begun.mark == nil {
					m.begun = here
				}
			case !candidate.Rested:
				m.firm, m.last = here, here
			case size == c.size || lineEnds && !candidate.Whole:
				m.last = here
			}
		}
		if m.begun.at.offset <= m.last.at.offset {
			m.begun = found{}
		}
	}
	// Under a head's length, a file could be the start of any other.
	m.partial = m.partial && c.size >= headSize
	err = at.advance(source, c.size)
	m.end = at
	return m, err
}

// sameSwitch keeps apart two switches' files that happen to hold the same bytes.
func (p *pass) sameSwitch(m *mark) bool {
	own := p.optionsOf(p.name()).Switch
	return own == "" || own == p.optionsOf(m.Name).Switch
}

// rotated is what rotation adds to a name: .1, .2.gz, -20240301 or .2024-03-01-00-00-00.
var rotated = regexp.MustCompile(`[.-]\d[\d_.-]*(\.gz|\.bz2|\.zst)?$`)

// optionsOf finds a name in the carrier folder's sources, as it is or as it was before rotation.
func (p *pass) optionsOf(name string) formats.Options {
	opts := p.folder.ReadOptions(name)
	if before := rotated.ReplaceAllString(name, ""); before != name && opts.Switch == "" && opts.Format == "" && opts.Mapping == nil {
		opts = p.folder.ReadOptions(before)
	}
	opts.Name = name
	return opts
}
