package wire

import (
	"testing"

	"tollgate.example/tollgate/pkg/cdr"
)

func TestRankOrdersCorrections(t *testing.T) {
	const received, longest = 1709560800000, int64(cdr.Latest - cdr.Earliest)
	for name, pair := range map[string][2]uint64{
		"any correction is above any plain record": {uint64(longest), Rank(0, 0)},
		"a later one is above a longer one":        {Rank(received, longest), Rank(received+1, 0)},
		"of one load, the longer is above":         {Rank(received, 60_000), Rank(received, 60_010)},
		"the latest time does not wrap":            {Rank(received, 0), Rank(int64(cdr.Latest), 0)},
	} {
		if pair[0] >= pair[1] {
			t.Errorf("%s: %d is not below %d", name, pair[0], pair[1])
		}
	}
}
