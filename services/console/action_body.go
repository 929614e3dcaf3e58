package console

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"time"

	"tollgate.example/tollgate/pkg/fault"
)

const (
	// maxForm bounds the fields of an action, which are a few short strings.
	maxForm = 64 << 10
	// fileField is the name of the files in an uploaded form.
	fileField = "file"
)

var errForm = refuse(http.StatusBadRequest, "The body cannot be read; send a JSON object or a form, of at most %d bytes.", maxForm)

// readBody adds the fields of a POST to the request's parameters. Files are left to be read as they arrive.
func (q *request) readBody(w http.ResponseWriter, takesFiles bool) (err error) {
	kind, details, _ := mime.ParseMediaType(q.http.Header.Get("Content-Type")) // any other type is judged by its content
	var fields url.Values
	if takesFiles {
		q.files = &uploaded{body: &patientBody{body: q.http.Body, control: http.NewResponseController(w)}}
		if kind == "multipart/form-data" {
			fields, err = q.files.openForm(details["boundary"])
		}
	} else {
		fields, err = readFields(http.MaxBytesReader(w, q.http.Body, maxForm))
	}
	if err != nil {
		return err
	}
	for name, values := range fields {
		q.params[name] = append(q.params[name], values...)
	}
	return checkValues(q.params)
}

// readFields goes by the content, since curl calls every body a form.
func readFields(body io.Reader) (url.Values, error) {
	data, err := io.ReadAll(body)
	if err != nil {
		return nil, errForm
	}
	data = bytes.TrimSpace(data)
	if !bytes.HasPrefix(data, []byte("{")) {
		fields, err := url.ParseQuery(string(data))
		if err != nil {
			return nil, errForm
		}
		return fields, nil
	}
	var members map[string]any
	in := json.NewDecoder(bytes.NewReader(data))
	in.UseNumber() // a load's id has more digits than a float keeps
	if in.Decode(&members) != nil || in.More() {
		return nil, errForm
	}
	fields := url.Values{}
	for name, value := range members {
		switch value.(type) {
		case nil:
		case string, bool, json.Number:
			fields.Set(name, fmt.Sprint(value))
		default:
			return nil, refuse(http.StatusBadRequest, "Give %s as a string.", fault.Quote(name))
		}
	}
	return fields, nil
}

// A patientBody lets a large file take as long as it needs, so long as it keeps coming.
type patientBody struct {
	body    io.Reader
	control *http.ResponseController
	// err is why it could not be read to its end.
	err error
}

func (b *patientBody) Read(p []byte) (int, error) {
	_ = b.control.SetReadDeadline(time.Now().Add(30 * time.Second)) // it fails only on a closed connection, as the read will
	n, err := b.body.Read(p)
	if errors.Is(err, io.EOF) {
		_ = b.control.SetReadDeadline(time.Time{}) // as above
	} else if err != nil {
		b.err = err
	}
	return n, err
}

// uploaded is the files of a request: its whole body, or the parts of a form.
type uploaded struct {
	body *patientBody
	form *multipart.Reader
	// first is the part at which the form's fields ended, or nil if it has no file.
	first *multipart.Part
}

var errUpload = refuse(http.StatusBadRequest, "The form is damaged or cut short, or has a field after its files; send it again.")

// openForm reads the fields that come before the first file.
func (u *uploaded) openForm(boundary string) (url.Values, error) {
	const mostFields = 20
	u.form = multipart.NewReader(u.body, boundary)
	fields := url.Values{}
	for range mostFields {
		part, err := u.form.NextPart()
		if err == io.EOF { //nolint:errorlint // a form that is cut short wraps io.EOF
			return fields, nil
		}
		if err != nil {
			break
		}
		if part.FileName() != "" || part.FormName() == fileField {
			u.first = part
			return fields, nil
		}
		value, err := io.ReadAll(io.LimitReader(part, maxParameter+1))
		if err != nil {
			break
		}
		fields.Add(part.FormName(), string(value))
	}
	return nil, errUpload
}

// each gives every file in turn, with its name if it has one.
func (u *uploaded) each(read func(name string, file io.Reader) error) error {
	if u.form == nil {
		return read("", u.body)
	}
	for part := u.first; part != nil; {
		// A field that came now would be too late to say how the files before it are read.
		if part.FileName() == "" && part.FormName() != fileField {
			return errUpload
		}
		if err := read(part.FileName(), part); err != nil {
			return err
		}
		var err error
		if part, err = u.form.NextPart(); err != nil && err != io.EOF { //nolint:errorlint // as above
			return errUpload
		}
	}
	return nil
}
