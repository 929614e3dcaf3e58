//go:build faults

package faults

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/tests/harness"
)

const (
	callsPerChunk = 100
	// There are this many chunks for each fault, so that there is load for as long as there are faults.
	chunksPerFault = 3
	// halvesSource reads the loads of two-part records.
	halvesSource = `[{match: "sip-*", format: flatstore, switch: TOWNMDAADS0, mapping: {fields: {calling: 8, called: 9, ingress: 10}}}]`
)

// A load is one request or raw message, under a name of its own.
type load struct {
	source, text  string
	http, replace bool
	// places are where the raw topic has put it, once for each time that it was sent.
	places []place
}

type place struct {
	partition int32
	offset    int64
}

// A sender sends each load until it is told that the load was taken, as a switch would.
type sender struct {
	client *kgo.Client
	chunks []string
	names  int
	// right are the loads that belong in the bill.
	right []*load

	queue   chan *load
	pending atomic.Int64
}

func (r *run) startSender(client *kgo.Client, chunks []string) {
	r.client, r.chunks, r.queue = client, chunks, make(chan *load, 10_000)
	go func() {
		for l := range r.queue {
			for r.t.Context().Err() == nil && !r.deliver(l) {
				time.Sleep(50 * time.Millisecond)
			}
			r.pending.Add(-1)
			time.Sleep(20 * time.Millisecond)
		}
	}()
	r.t.Cleanup(func() { close(r.queue) })
}

func (r *run) deliver(l *load) (taken bool) {
	ctx, cancel := context.WithTimeout(r.t.Context(), 5*time.Second)
	defer cancel()
	labels := url.Values{"source": {l.source}}
	if l.replace {
		labels.Set("replace", "true")
	}
	if !l.http {
		record := &kgo.Record{Topic: "tollgate.raw", Value: []byte(l.text)}
		for name := range labels {
			record.Headers = append(record.Headers, kgo.RecordHeader{Key: name, Value: []byte(labels.Get(name))})
		}
		if taken = r.client.ProduceSync(ctx, record).FirstErr() == nil; taken {
			l.places = append(l.places, place{record.Partition, record.Offset})
		}
		return taken
	}
	r.mu.Lock()
	var address string
	if copies := r.copies["ingest"]; len(copies) > 0 {
		address = copies[rand.IntN(len(copies))].URL
	}
	r.mu.Unlock()
	request, _ := http.NewRequestWithContext(ctx, http.MethodPost, address+"/v1/cdrs?"+labels.Encode(), strings.NewReader(l.text))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return false
	}
	defer response.Body.Close()
	return response.StatusCode/100 == 2
}

func (r *run) name(kind string) string {
	r.names++
	return fmt.Sprint(kind, "-", r.names)
}

func (r *run) send(l *load) {
	r.pending.Add(1)
	r.queue <- l
}

func (r *run) sendRight(l *load) {
	r.right = append(r.right, l)
	r.send(l)
}

func (r *run) awaitSent() {
	harness.Eventually(r.t, "every load is taken", func() bool { return r.pending.Load() == 0 })
}

// load sets off the next chunks, and around them the starts and the ends of some two-part calls.
func (r *run) load() {
	either := func(kind, text string) {
		r.sendRight(&load{source: r.name(kind), text: text, http: r.random.IntN(2) == 0})
	}
	var starts, ends string
	for call := range 5 {
		const line, second = "%s|from|to|%d-%d@host|200|OK|%d|2127210100|4105550100|10\n", 1709400000
		at := second + r.random.IntN(25*24*3600)
		starts += fmt.Sprintf(line, "INVITE", r.names, call, at)
		ends += fmt.Sprintf(line, "BYE", r.names, call, at+60+r.random.IntN(3000))
	}
	either("sip", starts)
	for range min(2, len(r.chunks)) {
		either("chunk", r.chunks[0])
		r.chunks = r.chunks[1:]
	}
	either("sip", ends)
}
