// Package classifier gives each call its class: who pays, and for what service.
package classifier

import (
	"context"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
)

// maxKnown bounds the answers that are remembered.
const maxKnown = 100_000

// Service reads the calls topic and writes the classified one.
type Service struct {
	env service.Env

	folder  *carrier.Folder
	rules   *classify.Classifier
	paths   map[classify.Path]*knownPath
	classes map[classify.Class]*knownClass
	groups  map[*carrier.TrunkGroup]*knownGroup
	known   int
	batches uint64
}

// A knownPath remembers the class that each set of traits has had on it.
type knownPath struct {
	classify.Path
	shared          bool
	ingress, egress *knownGroup
	classes         map[classify.Traits]*knownClass
}

type (
	knownClass = listed[[]byte] // encoded
	knownGroup = listed[string] // by id
)

// A listed value is put in a batch's list once, however many of its calls use it.
type listed[T any] struct {
	value T
	batch uint64
	index uint32
}

func (l *listed[T]) indexIn(list *[]T, batch uint64) uint32 {
	if l.batch != batch {
		l.batch, l.index, *list = batch, uint32(len(*list)), append(*list, l.value)
	}
	return l.index
}

// New returns the service.
func New(env service.Env) *Service { return &Service{env: env} }

// Run classifies calls until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	return s.env.Kafka.Consume(ctx, kafka.Consumer{Stage: kafka.Classifier, Handle: s.handle})
}

func (s *Service) handle(ctx context.Context, messages []kafka.Message, out *kafka.Writer) error {
	amend := func(b *pb.Batch) error {
		s.classify(b)
		return nil
	}
	for _, m := range messages {
		if err := out.Write(ctx, kafka.Classified, wire.Amend(m, amend)); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) classify(b *pb.Batch) {
	if folder := s.env.Folder.For(b.Rerate.GetBasis(), s.env.Log); folder != s.folder || s.known > maxKnown {
		s.folder, s.rules, s.known = folder, classify.New(folder), 0
		s.paths, s.classes, s.groups = map[classify.Path]*knownPath{}, map[classify.Class]*knownClass{}, map[*carrier.TrunkGroup]*knownGroup{}
	}
	s.batches++
	n := len(b.Calls.SeizedAt)
	result := &pb.Classification{Basis: s.folder.Network, Class: make([]uint32, n), Ingress: make([]uint32, n), Egress: make([]uint32, n)}
	s.group(nil).indexIn(&result.TrunkGroups, s.batches)

	// Each of the batch's paths is looked up once in each era that its calls fall in.
	pathsByEra := map[cdr.Instant][]*knownPath{}
	var paths []*knownPath
	var from, until cdr.Instant
	for k := wire.Walk(b.Calls); k.Next(); {
		if seized := k.Record.SeizedAt; seized < from || seized >= until {
			from, until = s.rules.Era(seized)
			if paths = pathsByEra[from]; paths == nil {
				paths = make([]*knownPath, len(b.Calls.Paths))
				pathsByEra[from] = paths
			}
		}
		p := paths[b.Calls.Path[k.Index]]
		if p == nil || !p.shared {
			p = s.path(&k.Record)
			paths[b.Calls.Path[k.Index]] = p
		}
		result.Class[k.Index] = s.class(p, p.Traits(&k.Record)).indexIn(&result.Classes, s.batches)
		result.Ingress[k.Index] = p.ingress.indexIn(&result.TrunkGroups, s.batches)
		result.Egress[k.Index] = p.egress.indexIn(&result.TrunkGroups, s.batches)
	}
	b.Classification = result
}

func (s *Service) path(r *cdr.Record) *knownPath {
	path := s.rules.Path(r)
	known := s.paths[path]
	if known == nil {
		ingress, egress := path.Groups()
		known = &knownPath{path, path.Shared(), s.group(ingress), s.group(egress), map[classify.Traits]*knownClass{}}
		s.paths[path] = known
	}
	return known
}

func (s *Service) group(g *carrier.TrunkGroup) *knownGroup {
	if s.groups[g] == nil {
		if s.groups[g] = new(knownGroup); g != nil {
			s.groups[g].value = g.ID
		}
	}
	return s.groups[g]
}

func (s *Service) class(p *knownPath, traits classify.Traits) *knownClass {
	known := p.classes[traits]
	if known == nil {
		class := p.Class(traits)
		if s.classes[class] == nil {
			s.classes[class] = &knownClass{value: wire.Encode(wire.ClassMessage(&class))}
		}
		known = s.classes[class]
		p.classes[traits] = known
		s.known++
	}
	return known
}
