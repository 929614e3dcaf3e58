package embedded

import (
	"context"
	"log/slog"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/sasl/scram"
)

func TestAMemberThatDiesWhileJoiningLosesItsPlace(t *testing.T) {
	t.Parallel()
	noReaders := func(string) (string, bool) { return "", false }
	e, err := Start(t.Context(), Options{Dir: t.TempDir(), NoClickHouse: true, Readers: noReaders, Log: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	defer e.Stop()
	connect := func() *kgo.Client {
		client, err := kgo.NewClient(kgo.SeedBrokers(e.Kafka()), kgo.SASL(scram.Auth{User: User, Pass: e.KafkaPassword}.AsSha256Mechanism()))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(client.Close)
		return client
	}
	join := func(ctx context.Context, client *kgo.Client, member string) *kmsg.JoinGroupResponse {
		r := kmsg.NewPtrJoinGroupRequest()
		r.Group, r.MemberID, r.ProtocolType, r.SessionTimeoutMillis, r.RebalanceTimeoutMillis = "g", member, "test", 2000, 60_000
		r.Protocols = []kmsg.JoinGroupRequestProtocol{{Name: "test"}}
		answer, _ := r.RequestWith(ctx, client) // the one that dies gets none
		return answer
	}
	living, dying := connect(), connect()
	leader := join(t.Context(), living, join(t.Context(), living, "").MemberID)
	// The second member waits for the first to join again, and dies before that.
	short, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
	defer cancel()
	join(short, dying, join(t.Context(), dying, "").MemberID)
	dying.Close()
	time.Sleep(200 * time.Millisecond)
	leader = join(t.Context(), living, leader.MemberID)
	sync := kmsg.NewPtrSyncGroupRequest()
	sync.Group, sync.MemberID, sync.Generation = "g", leader.MemberID, leader.Generation
	if _, err := sync.RequestWith(t.Context(), living); err != nil {
		t.Fatal(err)
	}

	beat := kmsg.NewPtrHeartbeatRequest()
	beat.Group, beat.MemberID, beat.Generation = "g", leader.MemberID, leader.Generation
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		if answer, err := beat.RequestWith(t.Context(), living); err != nil || answer.ErrorCode != 0 {
			return // the group is being dealt out again
		}
	}
	t.Error("the dead member is still in the group")
}
