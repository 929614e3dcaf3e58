package simulate

import (
	"math/rand/v2"

	"tollgate.example/tollgate/pkg/cdr"
)

// flaws holds how many calls are still to come, and how many of them to spoil in each way.
type flaws struct {
	calls, bad, held, resent int64
	// live traffic has no hung calls, as nobody would wait for their records.
	live bool
}

func newFlaws(records int64, percent float64, live bool) flaws {
	// A resent call takes two records, so a third of them could not be.
	each := min(int64(float64(records)*percent/300), records/4)
	return flaws{calls: records - each, bad: each, held: each, resent: each, live: live}
}

// spoil gives a call its flaw, if it is one of those chosen. It returns any second record of the call.
func (f *flaws) spoil(c *call, random *rand.Rand) (resent *call) {
	const minute = 60_000
	r, draw := &c.record, random.Int64N(f.calls)
	f.calls--
	switch {
	case draw < f.bad:
		switch f.bad--; f.bad % 3 {
		case 0:
			r.ReleasedAt = 0
		case 1:
			r.AnsweredAt = r.ReleasedAt + minute
		default:
			r.CallID = ""
		}
	case draw < f.bad+f.held:
		if f.held--; f.held%8 == 7 && r.Answered() && !f.live {
			// The switch missed the release. The trunks were free again, so they are not counted.
			c.holds.ingress.busy--
			c.holds.egress.busy--
			r.ReleasedAt = r.SeizedAt + 13*60*minute
			c.holds, c.written = nil, r.ReleasedAt
		} else {
			r.Ingress = "unlisted-7"
		}
	case draw < f.bad+f.held+f.resent:
		f.resent--
		return &call{record: *r, written: c.written + cdr.Instant(1+random.IntN(5*minute))}
	}
	return nil
}
