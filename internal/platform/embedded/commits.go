package embedded

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"os"
	"path/filepath"
)

// The broker's state logs are entries end to end: a length, a checksum of the rest, a version, and JSON.
const entryPrefix, entryVersion = 8, 1

// A commit is an entry of groups.log.
type commit struct {
	Type      string `json:"type"`
	Group     string `json:"g"`
	Topic     string `json:"t"`
	Partition int32  `json:"p"`
	Offset    int64  `json:"o"`
}

// readEntries returns a state log's entries, and the size of the part that is sound.
func readEntries(path string) (entries [][]byte, sound int64, err error) {
	rest, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, 0, nil
	}
	for len(rest) >= entryPrefix {
		size := entryPrefix + int64(binary.LittleEndian.Uint32(rest))
		if size < entryPrefix+2 || size > int64(len(rest)) || binary.LittleEndian.Uint32(rest[4:]) != crc32.Checksum(rest[entryPrefix:size], castagnoli) {
			break
		}
		entries, rest, sound = append(entries, rest[entryPrefix+2:size]), rest[size:], sound+size
	}
	return entries, sound, err
}

// readCommits returns where each group stands in each partition.
func readCommits(dir string) (map[partition]map[string]int64, error) {
	entries, _, err := readEntries(filepath.Join(dir, groupsFile))
	commits := map[partition]map[string]int64{}
	for _, entry := range entries {
		var c commit
		if json.Unmarshal(entry, &c) != nil {
			continue // as the broker does
		}
		in := partition{c.Topic, c.Partition}
		switch c.Type {
		case "commit":
			if commits[in] == nil {
				commits[in] = map[string]int64{}
			}
			commits[in][c.Group] = c.Offset
		case "delete":
			delete(commits[in], c.Group)
		}
	}
	return commits, err
}

// mendEntries cuts off a state log's damaged tail, and appends commits. The broker would write
// after the damage, where no later start could read.
func mendEntries(path string, commits []commit) error {
	_, sound, err := readEntries(path)
	if err != nil {
		return err
	}
	var tail []byte
	for _, c := range commits {
		text, err := json.Marshal(c)
		if err != nil {
			return err
		}
		body := append(binary.LittleEndian.AppendUint16(nil, entryVersion), text...)
		tail = binary.LittleEndian.AppendUint32(tail, uint32(len(body)))
		tail = append(binary.LittleEndian.AppendUint32(tail, crc32.Checksum(body, castagnoli)), body...)
	}
	if info, _ := os.Stat(path); len(tail) == 0 && (info == nil || info.Size() == sound) {
		return nil // it is sound, or not there yet
	}
	return replaceTail(path, sound, tail)
}
