package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"time"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest/internal/intake"
)

const (
	// A last line that would be rejected is more likely half written than bad, so it waits this many rests.
	brokenRests = 60
	longestTail = 1 << 20
)

// A pass reads what is new in one file.
type pass struct {
	*Follower
	seen   *file
	path   string
	folder *carrier.Folder
	// rested is how long the file has been as it is.
	rested  time.Duration
	content *content
}

func (p *pass) name() string { return path.Join(p.prefix, p.path) }

// run returns how long the file must have rested before more can be read, or zero if all has been.
func (p *pass) run(ctx context.Context) (wait time.Duration, _ error) {
	file, err := os.Open(filepath.Join(p.config.Dir, p.path))
	if err != nil {
		return 0, err
	}
	defer file.Close()
	if info, err := file.Stat(); err != nil || !os.SameFile(info, p.seen.info) {
		return 0, errChanged
	}
	resting := p.rested < p.config.Rest
	if resting && compressionOf(file) != nil {
		return p.config.Rest, nil
	}
	if p.content, err = newContent(file, p.seen.info.Size()); err != nil {
		return 0, err
	}
	m, err := p.match()
	if err != nil {
		return 0, err
	}
	if resting && m.partial && m.last.mark == nil {
		return p.config.Rest, nil // a copy that is still being made
	}
	if m.last.at.offset == m.end.offset && m.last.mark != nil && m.last.Name != p.name() {
		p.log.Info("a watched file has been read before", "file", p.name(), "as", m.last.Name)
	}
	if m.begun.mark != nil {
		if err := p.read(ctx, &m, m.begun.at, m.begun.Rested); err != nil {
			return 0, err
		}
	}
	if err := p.read(ctx, &m, m.end, false); err != nil {
		return 0, err
	}
	if p.content.damaged {
		return 0, fault.Fault{Problem: "the " + p.content.compression.Name + " data is damaged or cut short", Fix: "copy the file again"}
	}
	if m.last.at.offset < m.end.offset {
		if resting {
			return p.config.Rest, nil
		}
		if wait := brokenRests * p.config.Rest; p.rested < wait && p.endsBroken(m.last) {
			return wait, nil
		}
		if err := p.read(ctx, &m, m.end, true); err != nil {
			return 0, err
		}
	}
	d := &done{Path: p.path, Size: p.seen.info.Size(), Modified: p.seen.info.ModTime().UnixNano()}
	for _, at := range []found{m.firm, m.last} {
		if at.mark != nil {
			d.Marks = append(d.Marks, at.markKey)
		}
	}
	return 0, p.journal.write(entry{Done: d})
}

// source returns the content from a mark to an offset, and how to read it.
func (p *pass) source(from found, end int64) (io.Reader, formats.Options) {
	opts := p.optionsOf(p.name())
	if from.mark != nil {
		// Rotation may have given it a name that sources do not know.
		if opts.Switch == "" {
			opts = p.optionsOf(from.Name)
		}
		opts.From = from.Next
	}
	return p.content.between(from.at.offset, end), opts
}

func (p *pass) endsBroken(from found) bool {
	if p.content.compression != nil || p.content.size-from.at.offset > longestTail {
		return false
	}
	source, opts := p.source(from, p.content.size)
	var trial intake.Tally
	result, err := intake.Read(source, opts, &trial)
	return err == nil && result.Resumable && !result.Framed && trial.Rejected > 0
}

// read publishes the content from the last mark to an end, and moves the marks. Unless the file
// has rested, an unfinished last record is left.
func (p *pass) read(ctx context.Context, m *matches, end cursor, rested bool) error {
	from := m.last
	if end.offset <= from.at.offset {
		return nil
	}
	source, opts := p.source(from, end.offset)
	opts.Growing = !rested

	// 1. Fix the reading's end, so that after a crash it is done over with the same id, though the file has grown.
	begun := mark{markKey: markKey{end.place(), opts.Name, true}, Head: p.content.headAt(end.offset), Rested: rested}
	if err := errors.Join(p.journal.write(begun.lasting(keepMark)), p.journal.file.Sync()); err != nil {
		return err
	}
	// 2. Publish.
	id := xxhash.Sum64(fmt.Appendf(nil, "%d %v %t %s", from.at.offset, end.place(), rested, opts.Switch))
	result, records, err := p.publish(ctx, id, source, opts)
	if _, unreadable := errors.AsType[fault.Fault](err); err != nil && !unreadable {
		return err
	}
	// 3. Only then move the mark. A header alone gets none, since other files start with it too.
	reached := result.Next.Offset
	// A framed record shows its own end, so a file of them need not be taken to end where it has rested.
	ended := rested && err == nil && (!result.Framed || !result.Resumable)
	if ended {
		reached = end.offset
	} else if !result.Resumable {
		reached = 0
	}
	if reached <= from.at.offset || from.mark == nil && records+result.Skipped == 0 {
		return errors.Join(err, p.journal.write(begun.lasting(0)))
	}
	at, moveErr := p.confirm(from.at, reached, end)
	if moveErr != nil {
		return moveErr
	}
	next := mark{
		markKey: markKey{place: at.place(), Name: opts.Name}, Head: p.content.headAt(reached),
		Next: result.Next, Rested: ended, Whole: !result.Resumable,
	}
	if next.Next.Offset = reached; next.Rested && !next.Whole && result.Next.Line > 0 {
		next.Next.Line-- // its line ending is still to come
	}
	entries := []entry{next.lasting(keepMark), begun.lasting(0)}
	if m.last = (found{&next, at}); !next.Rested {
		if m.firm.mark != nil {
			entries = append(entries, m.firm.lasting(keepPassed))
		}
		m.firm = m.last
		p.remember(at)
	}
	if writeErr := p.journal.write(entries...); writeErr != nil {
		return writeErr
	}
	return err
}

// confirm returns the cursor at an offset, if the content still is what it was before it was read.
// A mark on bytes that replaced it would lose their records.
func (p *pass) confirm(from cursor, offset int64, end cursor) (cursor, error) {
	source := p.content.between(from.offset, end.offset)
	if err := from.advance(source, offset); err != nil {
		return from, err
	}
	if rest := from; rest.advance(source, end.offset) != nil || rest.place() != end.place() {
		p.seen.shortcut = nil
		return from, errChanged
	}
	return from, nil
}

func (p *pass) remember(at cursor) {
	if at.offset >= longFile && p.content.compression == nil {
		if sum, err := p.content.sum(at.offset-window, at.offset); err == nil {
			p.seen.shortcut = &shortcut{at, p.content.head, sum}
		}
	}
}
