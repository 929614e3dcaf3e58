package harness

import (
	"io"
	"net/http"
	"strings"
	"testing"
)

// Post sends records to /v1/cdrs, and fails the test unless Kafka takes them. Some may be rejected.
func (s *Server) Post(t testing.TB, body string) {
	t.Helper()
	Eventually(t, "the post is taken", func() bool {
		response, answer := s.Request(t, http.MethodPost, "/v1/cdrs", strings.NewReader(body))
		switch response.StatusCode {
		case http.StatusOK, http.StatusUnprocessableEntity:
			return true
		case http.StatusServiceUnavailable:
			return false
		}
		t.Fatalf("POST /v1/cdrs: %s\n%s", response.Status, answer)
		return false
	})
}

// Request sends any request, with headers as pairs of name and value, and returns the answer with its body.
func (s *Server) Request(t testing.TB, method, path string, body io.Reader, headers ...string) (Response, string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, s.URL+path, body)
	if err != nil {
		t.Fatal(err)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return Response{response.StatusCode, response.Status, response.Header}, string(answer)
}

// A Response is the head of an HTTP answer.
type Response struct {
	StatusCode int
	Status     string
	Header     http.Header
}
