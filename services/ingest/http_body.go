package ingest

import (
	"errors"
	"io"
	"net/http"
	"time"
)

const (
	// kafkaPatience is how long a request waits for Kafka to make any headway.
	kafkaPatience = 5 * time.Second
	// A body may pause for bodyPatience, and must otherwise keep up slowestBody bytes a second.
	bodyPatience = 20 * time.Second
	slowestBody  = 4 << 10
)

// A pacedBody gives up on a slow sender. Between its reads, when the request can only be waiting
// for Kafka, it keeps the stall timer running.
type pacedBody struct {
	body     io.Reader
	control  *http.ResponseController
	stall    *time.Timer
	patience time.Duration
	// err is why the body could not be read to its end.
	err error
}

func (b *pacedBody) Read(p []byte) (int, error) {
	b.stall.Stop()
	defer b.stall.Reset(kafkaPatience)
	start := time.Now()
	_ = b.control.SetReadDeadline(start.Add(b.patience)) // it fails only on a closed connection, as the read will
	n, err := b.body.Read(p)
	b.patience = min(b.patience-time.Since(start)+time.Duration(n)*time.Second/slowestBody, bodyPatience)
	if errors.Is(err, io.EOF) {
		_ = b.control.SetReadDeadline(time.Time{}) // as above
	} else if err != nil {
		b.err = err
	}
	return n, err
}
