package convert

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/cespare/xxhash/v2"
)

const (
	halvesInMemory = 50_000
	// Each level of spooling takes this many more bits of a key's hash.
	bucketBits = 6
	// Halves that are still together after this many levels share a key, and cannot be parted.
	mostLevels = 3
)

// A spool keeps halves until every file has been read. Past the most that it holds in memory, it
// shares them out by key among scratch files, each of which is then paired by itself.
type spool struct {
	most, level int

	held    []numbered
	buckets []*scratch
}

func (s *spool) add(h numbered) error {
	if s.buckets != nil {
		hash := xxhash.Sum64String(h.Half.Key) >> (bucketBits * s.level)
		return s.buckets[hash%(1<<bucketBits)].write(&h)
	}
	s.held = append(s.held, h)
	if len(s.held) > s.most && s.level < mostLevels {
		return s.spill()
	}
	return nil
}

func (s *spool) spill() error {
	for range 1 << bucketBits {
		bucket, err := newScratch()
		if err != nil {
			s.close()
			s.buckets = nil
			return err
		}
		s.buckets = append(s.buckets, bucket)
	}
	held := s.held
	s.held = nil
	for _, h := range held {
		if err := s.add(h); err != nil {
			return err
		}
	}
	return nil
}

// pair gives each outcome of the halves to a function, in the order that their calls were read.
func (s *spool) pair(ctx context.Context, each func(*outcome) error) error {
	for _, o := range outcomes(s.held) {
		if err := each(&o); err != nil {
			return err
		}
	}
	for i, bucket := range s.buckets {
		paired, err := newScratch()
		if err != nil {
			return err
		}
		err = s.pairBucket(ctx, bucket, paired)
		bucket.close()
		s.buckets[i] = paired
		if err != nil {
			return err
		}
	}
	return merge(ctx, s.buckets, each)
}

// pairBucket writes the outcomes of one scratch file's halves to another.
func (s *spool) pairBucket(ctx context.Context, bucket, paired *scratch) error {
	part := spool{most: s.most, level: s.level + 1}
	defer part.close()
	for {
		var h numbered
		more, err := bucket.read(&h)
		if more {
			err = part.add(h)
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if !more {
			return part.pair(ctx, func(o *outcome) error { return paired.write(o) })
		}
	}
}

// merge gives the outcomes of scratch files, each of which is in order, in the order of them all.
func merge(ctx context.Context, files []*scratch, each func(*outcome) error) error {
	type head struct {
		outcome
		from *scratch
	}
	var heads []*head // in order
	advance := func(from *scratch) error {
		h := &head{from: from}
		more, err := from.read(&h.outcome)
		if more {
			at, _ := slices.BinarySearchFunc(heads, h, func(a, b *head) int { return cmp.Compare(a.Place, b.Place) })
			heads = slices.Insert(heads, at, h)
		}
		return err
	}
	for _, file := range files {
		if err := advance(file); err != nil {
			return err
		}
	}
	for len(heads) > 0 {
		first := heads[0]
		heads = slices.Delete(heads, 0, 1)
		if err := errors.Join(each(&first.outcome), advance(first.from), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func (s *spool) close() {
	for _, b := range s.buckets {
		b.close()
	}
}

// A scratch file is written, and then read once from its start.
type scratch struct {
	file    *os.File
	buffer  *bufio.Writer
	encoder *gob.Encoder
	decoder *gob.Decoder
}

func newScratch() (*scratch, error) {
	file, err := os.CreateTemp("", "tollgate-halves-")
	if err == nil {
		// With no name, the file and its phone numbers go when the process does.
		err = os.Remove(file.Name())
	}
	if err != nil {
		return nil, scratchError(err)
	}
	buffer := bufio.NewWriter(file)
	return &scratch{file: file, buffer: buffer, encoder: gob.NewEncoder(buffer)}, nil
}

func (s *scratch) write(value any) error { return scratchError(s.encoder.Encode(value)) }

func (s *scratch) read(into any) (more bool, err error) {
	if s.decoder == nil {
		if err := s.buffer.Flush(); err != nil {
			return false, scratchError(err)
		}
		s.decoder = gob.NewDecoder(io.NewSectionReader(s.file, 0, 1<<62))
	}
	err = s.decoder.Decode(into)
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return err == nil, scratchError(err)
}

func (s *scratch) close() { _ = s.file.Close() } // nothing in it is wanted

func scratchError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("keeping records until they are paired: %w; set TMPDIR to a folder with room", err)
}
