package embedded

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/sasl/scram"
)

// A rollCall ends the sessions that the broker has forgotten. It starts no timer for a member that dies while it
// waits to join, and such a member would keep its partitions for ever.
type rollCall struct {
	endpoints Endpoints

	mu sync.Mutex
	// groups has those that were joined since the last look, with the longest session that was asked for.
	groups map[string]*roll
}

type roll struct {
	joined  time.Time
	session time.Duration
	// heard has the members that have sent a heartbeat since.
	heard map[string]bool
}

// note follows the requests to join and the heartbeats, and leaves both to the broker.
func (c *rollCall) note(request kmsg.Request) (kmsg.Response, error, bool) { //nolint:revive,staticcheck // the broker sets the order
	switch r := request.(type) {
	case *kmsg.JoinGroupRequest:
		c.restart(r.Group, time.Duration(r.SessionTimeoutMillis)*time.Millisecond)
	case *kmsg.HeartbeatRequest:
		c.mu.Lock()
		defer c.mu.Unlock()
		if group := c.groups[r.Group]; group != nil {
			group.heard[r.MemberID] = true
		}
	}
	return nil, nil, false
}

// due takes out the groups whose members have all had time to be heard.
func (c *rollCall) due() map[string]*roll {
	c.mu.Lock()
	defer c.mu.Unlock()
	due := map[string]*roll{}
	for name, group := range c.groups {
		if time.Since(group.joined) > 2*group.session {
			due[name] = group
			delete(c.groups, name)
		}
	}
	return due
}

// removeSilent removes each member that has not been heard since its group was last joined. One that is alive joins again.
func (c *rollCall) removeSilent() error {
	due := c.due()
	if len(due) == 0 {
		return nil
	}
	account := scram.Auth{User: User, Pass: c.endpoints.KafkaPassword}
	client, err := kgo.NewClient(kgo.SeedBrokers(c.endpoints.Kafka()), kgo.SASL(account.AsSha256Mechanism()))
	if err != nil {
		return err
	}
	defer client.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	for name, group := range due {
		err = errors.Join(err, c.call(ctx, client, name, group))
	}
	return err
}

func (c *rollCall) call(ctx context.Context, client *kgo.Client, name string, group *roll) error {
	described, err := kadm.NewClient(client).DescribeGroups(ctx, name)
	// A member that is waiting for the others to join sends no heartbeat.
	if state := described[name].State; err != nil || state == "PreparingRebalance" || state == "CompletingRebalance" {
		c.restart(name, group.session)
		return err
	}
	leave := kmsg.NewPtrLeaveGroupRequest()
	leave.Group = name
	for _, member := range described[name].Members {
		if !group.heard[member.MemberID] {
			leave.Members = append(leave.Members, kmsg.LeaveGroupRequestMember{MemberID: member.MemberID})
		}
	}
	if len(leave.Members) > 0 {
		_, err = leave.RequestWith(ctx, client)
	}
	return err
}

// restart starts a group's roll again.
func (c *rollCall) restart(name string, session time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if before := c.groups[name]; before != nil {
		session = max(session, before.session)
	}
	c.groups[name] = &roll{time.Now(), session, map[string]bool{}}
}
