// Package classifier gives each call its class: who pays, and for what service.
package classifier

import (
	"context"

	"tollgate.example/tollgate/internal/service"
	"tollgate.example/tollgate/internal/stream"
	"tollgate.example/tollgate/internal/wire"
	"tollgate.example/tollgate/internal/wire/pb"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
)

const (
	// maxClasses bounds the cache of encoded classes.
	maxClasses = 100_000
	perPath    = 6
)

// Service reads the calls topic and writes the classified one.
type Service struct {
	env service.Env

	folder  *carrier.Folder
	rules   *classify.Classifier
	classes map[classify.Class]*knownClass
	batches uint64
}

// A knownClass is encoded once, and remembers its index in the last batch that used it.
type knownClass struct {
	class   classify.Class
	encoded []byte
	batch   uint64
	index   uint32
}

// New returns the service.
func New(env service.Env) *Service { return &Service{env: env} }

// Run classifies calls until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	return s.env.Kafka.Consume(ctx, stream.Consumer{Stage: stream.Classifier, Handle: s.handle})
}

func (s *Service) handle(ctx context.Context, messages []stream.Message, out *stream.Writer) error {
	for _, m := range messages {
		b := wire.Decode(m)
		s.classify(b)
		if err := out.Write(ctx, stream.Classified, wire.Amend(m, b)); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) classify(b *pb.Batch) {
	if folder := s.env.Folder.For(b.Rerate.GetBasis(), s.env.Log); folder != s.folder || len(s.classes) > maxClasses {
		s.folder, s.rules, s.classes = folder, classify.New(folder), map[classify.Class]*knownClass{}
	}
	s.batches++
	n := len(b.Calls.SeizedAt)
	result := &pb.Classification{
		Basis: s.folder.Basis, TrunkGroups: []string{""},
		Class: make([]uint32, n), Ingress: make([]uint32, n), Egress: make([]uint32, n),
	}
	groups := map[*carrier.TrunkGroup]uint32{nil: 0}
	indexOf := func(g *carrier.TrunkGroup) uint32 {
		i, ok := groups[g]
		if !ok {
			i = uint32(len(result.TrunkGroups))
			groups[g], result.TrunkGroups = i, append(result.TrunkGroups, g.ID)
		}
		return i
	}
	// The calls on one path have few classes, and comparing with those is far quicker than hashing one.
	seen := make([][perPath]*knownClass, len(b.Calls.Paths))
	for k := wire.Walk(b.Calls); k.Next(); {
		class, route := s.rules.Classify(&k.Record)
		known := s.know(&class, &seen[b.Calls.Path[k.Index]])
		if known.batch != s.batches {
			known.batch, known.index = s.batches, uint32(len(result.Classes))
			result.Classes = append(result.Classes, known.encoded)
		}
		result.Class[k.Index], result.Ingress[k.Index], result.Egress[k.Index] = known.index, indexOf(route.Ingress), indexOf(route.Egress)
	}
	b.Classification = result
}

func (s *Service) know(class *classify.Class, seen *[perPath]*knownClass) *knownClass {
	i := 0
	for ; i < perPath && seen[i] != nil; i++ {
		if seen[i].class == *class {
			return seen[i]
		}
	}
	known := s.classes[*class]
	if known == nil {
		known = &knownClass{class: *class, encoded: wire.Encode(wire.ClassMessage(class))}
		s.classes[*class] = known
	}
	seen[min(i, perPath-1)] = known
	return known
}
