package convert

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/pkg/cdr/formats"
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

	held    int
	groups  [][]formats.Half // in the order that their keys came
	groupOf map[string]int
	buckets []*bucket
}

type bucket struct {
	file    *os.File
	buffer  *bufio.Writer
	encoder *gob.Encoder
}

func (s *spool) add(h formats.Half) error {
	if s.buckets != nil {
		hash := xxhash.Sum64String(h.Key) >> (bucketBits * s.level)
		return scratchError(s.buckets[hash%(1<<bucketBits)].encoder.Encode(&h))
	}
	i, known := s.groupOf[h.Key]
	if !known {
		if s.groupOf == nil {
			s.groupOf = map[string]int{}
		}
		i = len(s.groups)
		s.groupOf[h.Key], s.groups = i, append(s.groups, nil)
	}
	s.groups[i] = append(s.groups[i], h)
	if s.held++; s.held > s.most && s.level < mostLevels {
		return s.spill()
	}
	return nil
}

func (s *spool) spill() error {
	var buckets []*bucket
	for range 1 << bucketBits {
		file, err := os.CreateTemp("", "tollgate-halves-")
		if err == nil {
			// With no name, the file and its phone numbers go when the process does.
			err = os.Remove(file.Name())
		}
		if err != nil {
			return scratchError(err)
		}
		buffer := bufio.NewWriter(file)
		buckets = append(buckets, &bucket{file, buffer, gob.NewEncoder(buffer)})
	}
	groups := s.groups
	s.groups, s.groupOf, s.buckets = nil, nil, buckets
	for _, group := range groups {
		for _, h := range group {
			if err := s.add(h); err != nil {
				return err
			}
		}
	}
	return nil
}

func scratchError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("keeping records until they are paired: %w; set TMPDIR to a folder with room", err)
}

// pair gives the sink the calls that the halves make, and rejects the halves that are alone.
func (s *spool) pair(ctx context.Context, sink formats.Sink) error {
	for _, group := range s.groups {
		if err := pairGroup(group, sink); err != nil {
			return err
		}
	}
	for _, b := range s.buckets {
		part := spool{most: s.most, level: s.level + 1}
		err := errors.Join(ctx.Err(), b.readInto(&part))
		if err == nil {
			err = part.pair(ctx, sink)
		}
		if part.close(); err != nil {
			return err
		}
	}
	return nil
}

func (b *bucket) readInto(s *spool) error {
	if err := b.buffer.Flush(); err != nil {
		return scratchError(err)
	}
	for decoder := gob.NewDecoder(io.NewSectionReader(b.file, 0, 1<<62)); ; {
		var h formats.Half
		if err := decoder.Decode(&h); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return scratchError(err)
		}
		if err := s.add(h); err != nil {
			return err
		}
	}
}

func (s *spool) close() {
	for _, b := range s.buckets {
		_ = b.file.Close() // nothing in it is wanted
	}
}

func pairGroup(halves []formats.Half, sink formats.Sink) error {
	for _, m := range formats.Pair(halves) {
		for _, i := range m.Halves {
			var err error
			switch h := &halves[i]; {
			case !m.Whole:
				err = sink.Reject(h.Alone(), h.Text)
			case h.Kind != formats.Start:
				err = sink.Record(h.Line, &m.Record)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
