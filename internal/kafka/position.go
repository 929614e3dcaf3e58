package kafka

import (
	"context"
	"errors"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"
)

// A partition is one of a topic, by the topic's name in the cluster.
type partition struct {
	topic  string
	number int32
}

// A position is how far a stage has got in one partition.
type position struct {
	// start and end bound the log. The end counts messages behind an open transaction too.
	start, end int64
	// committed is the group's next offset, and shared is the last point at which the log that the
	// group read is the log that is there now. They differ once a broker has lost the log's tail.
	committed, shared int64
}

// rewound reports whether the log has lost its tail, so that offsets below the committed one are given out again.
func (p position) rewound() bool { return p.shared < p.committed }

// expired reports whether messages were deleted before the stage had finished them.
func (p position) expired() bool { return p.committed < p.start }

// next is the offset to go on from.
func (p position) next() int64 { return max(p.shared, p.start) }

// behind counts the messages before an end that are not finished. A position outside the log is never
// finished: the stage has yet to put the loss on record, and to move to next.
func (p position) behind(end int64) int64 {
	lag := max(min(end, p.end)-p.next(), 0)
	if p.rewound() || p.expired() {
		lag++
	}
	return lag
}

func (k *Kafka) positions(ctx context.Context, s Stage) (map[partition]position, error) {
	// Each of these only grows, so in this order a sound group is never seen outside its log.
	starts, err := k.admin.ListStartOffsets(ctx, k.names(s.Topics)...)
	if err = errors.Join(err, starts.Error()); err != nil {
		return nil, err
	}
	commits, err := k.admin.FetchOffsets(ctx, k.group(s))
	if err = errors.Join(err, commits.Error()); err != nil && !errors.Is(err, kerr.GroupIDNotFound) {
		return nil, err
	}
	ends, err := k.admin.ListEndOffsets(ctx, k.names(s.Topics)...)
	if err = errors.Join(err, ends.Error()); err != nil {
		return nil, err
	}
	positions := map[partition]position{}
	var earlier kadm.OffsetForLeaderEpochRequest
	ends.Each(func(end kadm.ListedOffset) {
		start, _ := starts.Lookup(end.Topic, end.Partition)
		commit, _ := commits.Lookup(end.Topic, end.Partition)
		p := position{start: min(start.Offset, end.Offset), end: end.Offset, committed: max(commit.At, 0)}
		p.shared = min(p.committed, p.end)
		positions[partition{end.Topic, end.Partition}] = p
		if p.committed > p.start && commit.LeaderEpoch >= 0 && commit.LeaderEpoch != end.LeaderEpoch {
			earlier.Add(end.Topic, end.Partition, commit.LeaderEpoch)
		}
	})
	if len(earlier) == 0 {
		return positions, nil
	}
	// A log that lost its tail may have grown past the commit again. Where the commit's leader left off shows it.
	epochs, err := k.admin.OffsetForLeaderEpoch(ctx, earlier)
	for topic, partitions := range epochs {
		for number, epoch := range partitions {
			p := positions[partition{topic, number}]
			p.shared = min(p.shared, max(epoch.EndOffset, 0))
			positions[partition{topic, number}] = p
			err = errors.Join(err, epoch.Err)
		}
	}
	return positions, err
}
