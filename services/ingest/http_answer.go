package ingest

import "tollgate.example/tollgate/pkg/fault"

const maxRejectsShown = 100

// An answer tells a sender what became of its body. The counts are of what Kafka has.
type answer struct {
	status int

	Error    *problem  `json:"error,omitempty"`
	Source   string    `json:"source,omitempty"`
	Format   string    `json:"format,omitempty"`
	Read     int64     `json:"read"`
	Accepted int64     `json:"accepted"`
	Rejected int64     `json:"rejected"`
	Skipped  int64     `json:"skipped"`
	Rejects  []problem `json:"rejects"`
	Warnings []string  `json:"warnings,omitempty"`
}

type problem struct {
	Line   int64  `json:"line,omitempty"`
	Field  string `json:"field,omitempty"`
	Reason string `json:"reason"`
	Fix    string `json:"fix,omitempty"`
}

func problemOf(f fault.Fault) problem { return problem{f.Line, f.Field, f.Problem, f.Fix} }

func (a answer) failed(status int, f fault.Fault) answer {
	a.status, a.Error = status, new(problemOf(f))
	return a
}

// A postSink keeps the first rejects for the answer.
type postSink struct {
	*load
	rejects []problem
}

func (p *postSink) Reject(f fault.Fault, text string) error {
	if len(p.rejects) < maxRejectsShown {
		p.rejects = append(p.rejects, problemOf(f))
	}
	return p.load.Reject(f, text)
}
