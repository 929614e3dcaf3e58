package kafka

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"

	"tollgate.example/tollgate/pkg/fault"
)

const (
	// safeReplicas lets one broker be down while two still have each write.
	safeReplicas = 3
	// A switch's wrong clock must not make its messages expire early.
	timeSetting, brokersTime = "message.timestamp.type", "LogAppendTime"
)

// CreateTopics makes those of the topics that do not exist. Many processes may call it at once.
func (k *Kafka) CreateTopics(ctx context.Context, topics ...Topic) error {
	brokers, err := k.admin.ListBrokers(ctx)
	if err != nil {
		return fmt.Errorf("listing Kafka's brokers: %w", err)
	}
	settings := map[string]*string{
		"max.message.bytes": new(strconv.Itoa(maxMessage)),
		"retention.ms":      new(strconv.FormatInt(cmp.Or(k.config.Retention, 7*24*time.Hour).Milliseconds(), 10)),
		timeSetting:         new(brokersTime),
	}
	// The broker's own default is one replica, which voids its min.insync.replicas.
	replicas := cmp.Or(k.config.Replicas, min(len(brokers), safeReplicas), 1)
	if replicas >= safeReplicas {
		settings["min.insync.replicas"] = new(strconv.Itoa(replicas/2 + 1))
	}
	made, err := k.admin.CreateTopics(ctx, int32(max(k.config.Partitions, 1)), int16(replicas), settings, k.names(topics)...)
	if err != nil {
		return fmt.Errorf("creating Kafka topics: %w", err)
	}
	for _, topic := range made.Sorted() {
		if topic.Err == nil || errors.Is(topic.Err, kerr.TopicAlreadyExists) {
			continue
		}
		// An account with no right to create can still use topics that were made for it.
		if have, err := k.admin.ListTopics(ctx, topic.Topic); err != nil || !have.Has(topic.Topic) || have.Error() != nil {
			return fmt.Errorf("creating Kafka topic %s: %w", topic.Topic, topic.Err)
		}
	}
	return nil
}

// UseBrokersTime has a raw topic that was made by hand stamp messages with the broker's time.
// An account with no right to do so leaves it as it is, and CheckTopics reports that.
func (k *Kafka) UseBrokersTime(ctx context.Context) {
	configs, err := k.admin.DescribeTopicConfigs(ctx, k.Name(Raw))
	if err != nil || len(configs) != 1 || configs[0].Err != nil || setting(configs[0], timeSetting) == brokersTime {
		return
	}
	_, _ = k.admin.AlterTopicConfigs(ctx, []kadm.AlterConfig{{Op: kadm.SetConfig, Name: timeSetting, Value: new(brokersTime)}}, k.Name(Raw))
}

func setting(topic kadm.ResourceConfig, name string) string {
	for _, c := range topic.Configs {
		if c.Key == name {
			return c.MaybeValue()
		}
	}
	return ""
}

// CheckTopics returns the settings by which topics could lose or refuse messages.
func (k *Kafka) CheckTopics(ctx context.Context) (faults fault.List, err error) {
	cluster, err := k.admin.Metadata(ctx, k.names(Topics())...)
	if err != nil {
		return nil, err
	}
	configs, err := k.admin.DescribeTopicConfigs(ctx, k.names(Topics())...)
	if err != nil {
		return nil, err
	}
	for _, topic := range cluster.Topics.Sorted() {
		config, _ := configs.On(topic.Topic, nil)
		switch {
		case errors.Is(topic.Err, kerr.UnknownTopicOrPartition):
			faults.Add(fault.Fault{File: topic.Topic, Problem: "is not there", Fix: "start 'tollgate serve', or check --kafka-prefix"})
		case topic.Err != nil || config.Err != nil:
			faults.Add(fault.Fault{
				File: topic.Topic, Problem: fmt.Sprint("cannot be checked: ", cmp.Or(topic.Err, config.Err)),
				Fix: "give this account Describe and DescribeConfigs on it",
			})
		default:
			faults = append(faults, k.checkTopic(topic, config, len(cluster.Brokers))...)
		}
	}
	return faults, nil
}

func (k *Kafka) checkTopic(topic kadm.TopicDetail, config kadm.ResourceConfig, brokers int) (faults fault.List) {
	add := func(problem, fix string) { faults.Add(fault.Fault{File: topic.Topic, Problem: problem, Fix: fix}) }
	// A broker that does not report a setting gives -1, which is also Kafka's word for no limit.
	number := func(name string) int64 {
		n, err := strconv.ParseInt(setting(config, name), 10, 64)
		if err != nil {
			return -1
		}
		return n
	}
	replicas, inSync := topic.Partitions.NumReplicas(), number("min.insync.replicas")
	switch {
	case replicas == 1 && brokers > 1 || int64(replicas) < inSync:
		add(fmt.Sprintf("has a replication factor of %d, so one broker's disk can take accepted records with it", replicas),
			fmt.Sprintf("reassign its partitions to %d brokers", safeReplicas))
	case replicas >= safeReplicas && inSync == 1:
		add("has min.insync.replicas=1, so a write may be on one broker alone", "set min.insync.replicas=2")
	}
	if setting(config, "unclean.leader.election.enable") == "true" {
		add("lets a replica that is behind become its leader", "set unclean.leader.election.enable=false")
	}
	if topic.Topic == k.Name(Alerts) {
		return faults // it holds no calls
	}
	if topic.Topic == k.Name(Raw) && setting(config, timeSetting) != brokersTime {
		add("keeps each producer's time, so a wrong clock makes messages expire unread", "set "+timeSetting+"="+brokersTime)
	}
	if size := number("max.message.bytes"); topic.Topic != k.Name(Raw) && size >= 0 && size < maxMessage {
		add(fmt.Sprintf("refuses messages over %d bytes", size), fmt.Sprintf("set max.message.bytes=%d", maxMessage))
	}
	if policy := setting(config, "cleanup.policy"); policy != "" && policy != "delete" {
		add("is compacted, and its messages have no keys", "set cleanup.policy=delete")
	}
	if kept := number("retention.ms"); kept >= 0 && kept < time.Hour.Milliseconds() {
		add(fmt.Sprintf("keeps messages for only %s", time.Duration(kept)*time.Millisecond), "set retention.ms to more than your longest outage")
	}
	if number("retention.bytes") >= 0 {
		add("deletes by size, so a large load can push out messages that are unread", "set retention.bytes=-1")
	}
	return faults
}
