package kafka

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
)

func startCluster(t *testing.T, brokers int) *kfake.Cluster {
	t.Helper()
	cluster, err := kfake.NewCluster(kfake.NumBrokers(brokers))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(cluster.Close)
	return cluster
}

func connect(t *testing.T, cluster *kfake.Cluster, replicas int) *Kafka {
	t.Helper()
	k, err := Open(Config{Brokers: cluster.ListenAddrs(), Replicas: replicas}, slog.New(slog.DiscardHandler), prometheus.NewRegistry())
	if err == nil {
		t.Cleanup(k.Close)
		err = k.CreateTopics(t.Context(), Topics()...)
	}
	if err != nil {
		t.Fatal(err)
	}
	return k
}

func TestAGroupOutsideItsLogReportsTheLoss(t *testing.T) {
	for name, c := range map[string]struct {
		committed, start int64
		want             string
		read             []int64
	}{
		"messages expired unread":   {1, 3, "offsets 1 to 2", []int64{3, 4}},
		"all expired unread":        {4, 5, "offset 4", nil},
		"a commit is past the end":  {9, 0, "offsets from 5", nil},
		"only what is read expired": {3, 3, "", []int64{3, 4}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cluster := startCluster(t, 1)
			// The classifier's process has no database, so its losses go by way of the aggregator's.
			k, withStore := connect(t, cluster, 0), connect(t, cluster, 0)
			var lost string
			withStore.SetWitness(Witness{Record: func(_ context.Context, l Loss) error {
				lost = l.Offsets()
				return nil
			}})
			for range 5 {
				if err := k.client.ProduceSync(t.Context(), &kgo.Record{Topic: k.Name(Calls)}).FirstErr(); err != nil {
					t.Fatal(err)
				}
			}
			var at kadm.Offsets
			at.AddOffset(k.Name(Calls), 0, c.committed, -1)
			if err := errors.Join(k.admin.CommitAllOffsets(t.Context(), k.group(Classifier), at), cluster.DeleteRecords(k.Name(Calls), 0, c.start)); err != nil {
				t.Fatal(err)
			}
			if lag, err := k.Lag(t.Context(), Classifier); lag == 0 {
				t.Errorf("the group is read as finished: %v", err)
			}

			ctx, stop := context.WithCancel(t.Context())
			var running sync.WaitGroup
			var read []int64
			var note Handler = func(_ context.Context, messages []Message, _ *Writer) error {
				for _, m := range messages {
					if m.Topic == Receipts {
						t.Error("a loss was handed on as a receipt")
					} else if m.Offset >= c.committed && !slices.Contains(read, m.Offset) {
						read = append(read, m.Offset)
					}
				}
				return nil
			}
			running.Go(func() { _ = k.Consume(ctx, Consumer{Stage: Classifier, Handle: note}) })
			running.Go(func() { _ = withStore.Consume(ctx, Consumer{Stage: Aggregator, Handle: note}) })
			err := k.Drain(ctx, time.Minute)
			stop()
			running.Wait()
			if err != nil || lost != c.want || !slices.Equal(read, c.read) {
				t.Errorf("%q were lost and %v read: %v", lost, read, err)
			}
		})
	}
}

func TestTopicsGetReplicas(t *testing.T) {
	for _, c := range []struct{ brokers, asked, want, faults int }{{1, 0, 1, 0}, {2, 0, 2, 0}, {5, 0, 3, 0}, {3, 1, 1, len(Topics())}} {
		k := connect(t, startCluster(t, c.brokers), c.asked)
		topics, err := k.admin.ListTopics(t.Context(), k.Name(Calls))
		if got := topics[k.Name(Calls)].Partitions.NumReplicas(); err != nil || got != c.want {
			t.Errorf("%+v: %d replicas, %v", c, got, err)
		}
		if faults, err := k.CheckTopics(t.Context()); err != nil || len(faults) != c.faults {
			t.Errorf("%+v: %v, %v", c, faults, err)
		}
	}
}

func TestARawTopicMadeByHandGetsTheBrokersTime(t *testing.T) {
	cluster := startCluster(t, 1)
	if err := cluster.CreateTopic("tollgate.raw", 1, nil); err != nil {
		t.Fatal(err)
	}
	k := connect(t, cluster, 0)
	before, _ := k.CheckTopics(t.Context())
	k.UseBrokersTime(t.Context())
	if after, err := k.CheckTopics(t.Context()); len(before) != 1 || len(after) != 0 || err != nil {
		t.Errorf("the faults were %v, and are now %v: %v", before, after, err)
	}
}
