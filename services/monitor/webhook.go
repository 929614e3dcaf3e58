package monitor

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
)

// A webhook posts each event to a URL. The URL is often a secret, so no error repeats it.
type webhook struct {
	url    string
	client *http.Client
}

// Check returns what is wrong with the settings.
func (c Config) Check() error {
	u, err := url.Parse(c.Webhook)
	if c.Webhook != "" && (err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "") {
		return errors.New("the webhook is not a web address; give one that starts with https:// or http://")
	}
	return nil
}

func newWebhook(address string) *webhook {
	// A redirect would turn the POST into a GET, which could succeed with nothing delivered.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &webhook{url: address, client: &http.Client{CheckRedirect: stay}}
}

func (w *webhook) send(ctx context.Context, e event, body []byte) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.url, bytes.NewReader(body))
	if err != nil {
		return withoutURL(err)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Idempotency-Key", e.ID+"-"+e.Status)
	response, err := w.client.Do(request)
	if err != nil {
		return withoutURL(err)
	}
	defer response.Body.Close()
	_, _ = io.Copy(io.Discard, io.LimitReader(response.Body, 64<<10)) // so that the connection can be used again
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("it answered with status %d", response.StatusCode)
	}
	return nil
}

func withoutURL(err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		return wrapped.Err
	}
	return err
}
