package embedded

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/files/safefile"
)

// These are the broker's own files.
const (
	topicsFile   = "topics.json"
	groupsFile   = "groups.log"
	sessionsFile = "session_state.json"
	snapshotFile = "snapshot.json"
)

// ledgerFile is beside the broker's folder, so that it outlasts the loss of that.
const ledgerFile = "kafka.json"

// lossesKept is ample time for some process to have put a loss on record in the database.
const lossesKept = 30 * 24 * time.Hour

type partition struct {
	Topic  string `json:"topic"`
	Number int32  `json:"partition"`
}

// A mark is where a partition's log ended, a moment ago.
type mark struct {
	partition
	End int64 `json:"end"`
	// Finished is where the stage that reads it stood.
	Finished int64 `json:"finished"`
}

// A Loss is messages that are gone from a log, and that its reader may not have finished.
type Loss struct {
	Topic     string `json:"topic"`
	Partition int32  `json:"partition"`
	// From is the first offset that is gone. To is the one after the last, or zero if that is not known.
	From int64 `json:"from"`
	To   int64 `json:"to,omitempty"`
	// Since is a time before any of them was taken, if one is known.
	Since     time.Time `json:"since,omitzero"`
	NoticedAt time.Time `json:"noticed_at"`
}

// Readers returns the group that must finish every message of a topic, and false if there is none.
type Readers func(topic string) (group string, read bool)

// A ledger is Tollgate's own record of the broker.
type ledger struct {
	Marks  []mark `json:"marks"`
	Losses []Loss `json:"losses,omitempty"`
}

// readJSON leaves a value empty if its file is missing or damaged.
func readJSON[T any](path string) (value T, err error) {
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return value, err
	}
	var read T
	if json.Unmarshal(text, &read) == nil {
		value = read
	}
	return value, nil
}

func writeJSON(path string, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return safefile.Write(path, 0o600, text)
}

// BrokerLosses returns what the broker of a data folder was lately found to have lost.
func BrokerLosses(data string) ([]Loss, error) {
	l, err := readJSON[ledger](filepath.Join(data, ledgerFile))
	return l.Losses, err
}

type topicList struct {
	Topics []struct {
		Name       string `json:"name"`
		Partitions int32  `json:"partitions"`
	} `json:"topics"`
}

// mendBroker makes the broker's files agree with each other, before it starts on them.
//
// The broker goes on from the end of what is left of a log, or from zero if nothing is. A group that stood
// beyond that would skip the messages that get the same offsets. So it is moved back now, before any is written.
func mendBroker(data string, readers Readers) (book ledger, err error) {
	dir := filepath.Join(data, brokerDir)
	if book, err = readJSON[ledger](filepath.Join(data, ledgerFile)); err != nil {
		return book, err
	}
	commits, err := readCommits(dir)
	if err != nil {
		return book, err
	}
	marks, err := knownPartitions(dir, book.Marks)
	if err != nil {
		return book, err
	}
	book.Marks = nil
	book.Losses = slices.DeleteFunc(book.Losses, func(l Loss) bool { return time.Since(l.NoticedAt) > lossesKept })
	var logs []*partitionLog
	var moves []commit
	for _, m := range marks {
		l, err := readLog(m.dir(dir))
		if err != nil {
			return book, err
		}
		logs = append(logs, l)
		for group, offset := range commits[m.partition] {
			if offset > l.end {
				moves = append(moves, commit{"commit", group, m.Topic, m.Number, l.end})
			}
		}
		if group, read := readers(m.Topic); read {
			m.Finished = max(m.Finished, commits[m.partition][group])
			book.Losses = append(book.Losses, m.losses(l)...)
			book.Marks = append(book.Marks, mark{m.partition, l.end, min(m.Finished, l.end)})
		}
	}
	// The losses are written down first, since mending wipes out the signs of them.
	if err := writeJSON(filepath.Join(data, ledgerFile), book); err != nil {
		return book, err
	}
	return book, mendFiles(dir, logs, moves)
}

// knownPartitions returns those that the broker lists, and any more that have a mark.
func knownPartitions(dir string, marks []mark) ([]mark, error) {
	list, err := readJSON[topicList](filepath.Join(dir, topicsFile))
	for _, topic := range list.Topics {
		for number := range topic.Partitions {
			if in := (partition{topic.Name, number}); !slices.ContainsFunc(marks, func(m mark) bool { return m.partition == in }) {
				marks = append(marks, mark{partition: in})
			}
		}
	}
	return marks, err
}

func (p partition) dir(broker string) string {
	return filepath.Join(broker, "partitions", fmt.Sprintf("%s-%d", url.PathEscape(p.Topic), p.Number))
}

// losses returns what is gone from a log, unless its stage is known to have finished all of it.
func (m mark) losses(l *partitionLog) (losses []Loss) {
	add := func(from, to int64, since time.Time) {
		losses = append(losses, Loss{Topic: m.Topic, Partition: m.Number, From: from, To: to, Since: since, NoticedAt: time.Now()})
	}
	for _, t := range l.tears {
		// A stage finishes whole batches, so one that got into the only lost batch has finished it.
		finished := t.to > 0 && m.Finished >= t.to || t.oneBatch && m.Finished > t.from && m.Finished >= m.End
		if !finished {
			add(max(t.from, m.Finished), t.to, t.since)
		}
	}
	tailLost := slices.ContainsFunc(losses, func(l Loss) bool { return l.To == 0 || l.To >= m.End })
	if from := max(l.end, m.Finished); !tailLost && m.End > from {
		add(from, 0, l.last)
	}
	return losses
}

func mendFiles(dir string, logs []*partitionLog, moves []commit) error {
	sessions, err := readJSON[map[string]json.RawMessage](filepath.Join(dir, sessionsFile))
	if err != nil {
		return err
	}
	// After a clean stop, the broker takes up the open transactions again.
	const transactions = "inProgressTxns"
	_, resumes := sessions[transactions]
	if len(moves) > 0 && sessions != nil {
		// A member that kept its session would read on from where it was.
		kept := map[string]json.RawMessage{"shutdownAt": sessions["shutdownAt"], transactions: sessions[transactions]}
		if err := writeJSON(filepath.Join(dir, sessionsFile), kept); err != nil {
			return err
		}
	}
	if err := errors.Join(mendEntries(filepath.Join(dir, groupsFile), moves), mendEntries(filepath.Join(dir, "pids.log"), nil)); err != nil {
		return err
	}
	for _, l := range logs {
		if err := l.mend(!resumes); err != nil {
			return err
		}
	}
	return nil
}
