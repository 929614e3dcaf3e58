package wire

import "tollgate.example/tollgate/internal/kafka/wire/pb"

// A rank is a set top bit, 40 bits of milliseconds since 2020, and 23 bits of duration in hundredths of a second.
const (
	rankEpoch      = 1577836800000
	rankTimeBits   = 40
	rankLengthBits = 23
)

// Rank orders the corrections of a call: the last received stands, and of one load's, the last released.
// Any rank is above any duration, which is what orders plain records. Both arguments are in milliseconds.
func Rank(receivedAt, duration int64) uint64 {
	received := min(max(receivedAt-rankEpoch, 0), 1<<rankTimeBits-1)
	return 1<<63 | uint64(received)<<rankLengthBits | uint64(min(duration/10, 1<<rankLengthBits-1))
}

// RankIn returns the rank of one of a batch's calls, or zero if it is no correction.
func RankIn(b *pb.Batch, i int) uint64 {
	if ranks := b.Rerate.GetRank(); len(ranks) > 0 {
		return ranks[i]
	}
	if b.Replace {
		return Rank(b.ReceivedAt, b.Calls.Duration[i])
	}
	return 0
}
