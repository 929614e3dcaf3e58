package store

import (
	"time"

	"tollgate.example/tollgate/internal/kafka/wire"
)

// A sliceTally counts a batch's calls by switch, hour and load.
type sliceTally struct {
	switches []string
	hours    []time.Time
	loads    []uint64
	calls    []uint32

	paths []wire.Path
	// switchOf has, for each of the batch's paths, the first that has its switch.
	switchOf []uint32
	index    map[slice]int
	// latest is the place of the slice that each such path last counted in. Most calls are in the same.
	latest []int
	slices []slice
}

type slice struct {
	path uint32
	hour int64
	load uint64
}

func (t *sliceTally) begin(paths []wire.Path) {
	t.paths, t.switchOf, t.latest, t.index = paths, make([]uint32, len(paths)), make([]int, len(paths)), map[slice]int{}
	first := map[string]uint32{}
	for i := len(paths) - 1; i >= 0; i-- {
		first[paths[i][0]] = uint32(i)
	}
	for i, p := range paths {
		t.switchOf[i] = first[p[0]]
	}
}

func (t *sliceTally) count(path uint32, seizedMS int64, load uint64) {
	key := slice{t.switchOf[path], seizedMS / hourMS, load}
	i := t.latest[key.path]
	if len(t.slices) == 0 || t.slices[i] != key {
		var known bool
		if i, known = t.index[key]; !known {
			i = len(t.slices)
			t.index[key], t.slices, t.loads = i, append(t.slices, key), append(t.loads, load)
			t.switches, t.hours, t.calls = append(t.switches, t.paths[path][0]), append(t.hours, time.Unix(key.hour*hourSeconds, 0)), append(t.calls, 0)
		}
		t.latest[key.path] = i
	}
	t.calls[i]++
}
