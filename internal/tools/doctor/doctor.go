// Package doctor checks a deployment, and says how to mend what is wrong with it.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/fault"
)

// A Doctor prints each finding as it is made. Each check reports whether it passed.
type Doctor struct {
	Out io.Writer
	// Problems counts the findings that need a person.
	Problems int
}

func (d *Doctor) print(verdict, check, text string) {
	fmt.Fprintf(d.Out, "%-7s  %-10s  %s\n", verdict, check, strings.ReplaceAll(text, "\n", "; "))
}

// Note prints something that is worth knowing, and is no fault.
func (d *Doctor) Note(check, text string) { d.print("note", check, text) }

// Check prints a problem for each fault in err, or else what was found to be sound.
func (d *Doctor) Check(check string, err error, sound string) bool {
	if err == nil {
		d.print("ok", check, sound)
		return true
	}
	faults, several := errors.AsType[fault.List](err)
	if !several {
		faults = fault.List{{Problem: err.Error()}}
	}
	for _, f := range faults {
		d.Problems++
		d.print("problem", check, f.Error())
	}
	return false
}

// Engine checks that the embedded ClickHouse can run here.
func (d *Doctor) Engine(ctx context.Context, status io.Writer) bool {
	if !d.Check("cpu", embedded.CheckCPU(), "can run the embedded ClickHouse") {
		return false
	}
	path, err := embedded.Engine(ctx, status)
	return d.Check("engine", err, path)
}

// littleRoom is less than the merges of a busy day can need.
const littleRoom = 1 << 30

func megabytes(bytes int64) string { return words.Whole(bytes/1e6) + " MB" }

// Disk checks the room under a data folder, which need not be there yet.
func (d *Doctor) Disk(data string) bool {
	disk, err := embedded.DiskOf(data)
	for dir := data; errors.Is(err, os.ErrNotExist) && dir != filepath.Dir(dir); {
		dir = filepath.Dir(dir)
		disk, err = embedded.DiskOf(dir)
	}
	if err == nil {
		err = disk.Full()
	}
	if err == nil && disk.Free < littleRoom {
		err = fmt.Errorf("only %s are free under %s", megabytes(disk.Free), data)
	}
	if err != nil {
		err = fmt.Errorf("%w; free some space, or move the data folder to a larger disk", err)
	}
	return d.Check("disk", err, fmt.Sprintf("%s free under %s", megabytes(disk.Free), data))
}

// Secrets checks that files are there, and that not every user can read or change them.
func (d *Doctor) Secrets(files []string) bool {
	var faults fault.List
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil {
			faults.Add(fault.Fault{Problem: err.Error(), Fix: "name a file that this user can read"})
		} else if mode := info.Mode().Perm(); mode&0o006 != 0 {
			faults.Add(fault.Fault{File: file, Problem: fmt.Sprintf("is open to every user (mode %o)", mode), Fix: "run chmod 600 " + file})
		}
	}
	return d.Check("secrets", faults.Err(), words.Plural(int64(len(files)), "file")+" checked")
}

// Tollgate has been run only on the tested version of ClickHouse.
const oldestMajor, testedMajor, testedMinor = 25, 26, 7

// ClickHouse checks every server. founded says that Tollgate has made its tables on them.
func (d *Doctor) ClickHouse(ctx context.Context, db *store.Store) (sound, founded bool) {
	sound, founded = true, true
	servers := db.Servers(ctx)
	for _, s := range servers {
		faults := serverFaults(s)
		if db.Replicated() && len(faults) == 0 && s.DatabaseEngine != "" {
			faults = replicaFaults(s, len(servers))
		}
		passed := d.Check("clickhouse", faults.Err(), fmt.Sprintf("%s is version %d.%d, and the account has its grants", s.Address, s.Major, s.Minor))
		if passed && (s.Major < testedMajor || s.Major == testedMajor && s.Minor < testedMinor) {
			d.Note("clickhouse", fmt.Sprintf("Tollgate has been tested only on version %d.%d", testedMajor, testedMinor))
		}
		if passed && s.DatabaseEngine == "" {
			d.Note("clickhouse", s.Address+" has no tables of Tollgate's yet; start 'tollgate serve', or check the database's name")
		}
		sound, founded = sound && passed, founded && s.DatabaseEngine != ""
	}
	return sound, founded
}

func serverFaults(s store.Server) (faults fault.List) {
	add := func(problem, fix string) { faults.Add(fault.Fault{File: s.Address, Problem: problem, Fix: fix}) }
	switch {
	case s.Major > 0 && s.Major < oldestMajor:
		add(fmt.Sprintf("is version %d.%d, which is too old", s.Major, s.Minor), fmt.Sprintf("upgrade it to %d.%d", testedMajor, testedMinor))
		return faults
	case s.Err != nil:
		add("cannot be asked: "+s.Err.Error(), "check that it runs, and the address, account and password in --clickhouse")
		return faults
	case s.Cloud:
		add("is ClickHouse Cloud, which is not supported", "use a server of your own")
	case s.DatabaseEngine != "" && s.DatabaseEngine != "Atomic":
		add("holds the tables in a "+s.DatabaseEngine+" database, which is not supported", "name a new database, and let Tollgate make it")
	}
	for _, grant := range s.Lacks {
		add("the account lacks a grant", "run GRANT "+grant+" TO the account")
	}
	if s.FreeBytes >= 0 && s.FreeBytes < littleRoom {
		add("has only "+megabytes(s.FreeBytes)+" free on its disk", "free some space")
	}
	return faults
}

func replicaFaults(s store.Server, listed int) (faults fault.List) {
	add := func(problem, fix string) { faults.Add(fault.Fault{File: s.Address, Problem: problem, Fix: fix}) }
	switch {
	case s.ReadOnly > 0:
		add("takes no writes to "+words.Plural(int64(s.ReadOnly), "table"), "check that it can reach Keeper")
	case s.Replicas == 0:
		add("has no replicated tables", "leave out --clickhouse-replicated, or name a new database")
	case s.Replicas != uint64(listed):
		add(fmt.Sprintf("knows of %d replicas, and --clickhouse lists %d", s.Replicas, listed), "list every replica, and start 'tollgate serve'")
	case s.ActiveReplicas < s.Replicas:
		add(fmt.Sprintf("sees %d of %d replicas active", s.ActiveReplicas, s.Replicas), "start the others: each write waits for a majority")
	}
	return faults
}

// Kafka checks that the cluster answers, and the settings of its topics.
func (d *Doctor) Kafka(ctx context.Context, k *kafka.Kafka) (answers bool) {
	faults, err := k.CheckTopics(ctx)
	if err != nil {
		return d.Check("kafka", fmt.Errorf("cannot be asked: %w; check that it runs, and --kafka with its credentials", err), "")
	}
	d.Check("kafka", faults.Err(), "every topic is there, with safe settings")
	return true
}

// Losses reports the warnings about what the engines have lost. With thorough, it first reads every table through.
func (d *Doctor) Losses(ctx context.Context, db *store.Store, thorough bool, warnings func() (fault.List, error)) bool {
	var found fault.List
	var err error
	if thorough {
		err = db.CheckAllParts(ctx)
	}
	if err == nil {
		found, err = warnings()
	}
	if err == nil {
		err = found.Err()
	}
	return d.Check("losses", err, "no broken part or lost message is on record")
}

// prober is the source of the messages of a round trip.
const prober = "tollgate doctor"

// RoundTrip sends messages with no record through every service, and reads the last one's mark from ClickHouse.
func (d *Doctor) RoundTrip(ctx context.Context, env service.Env) bool {
	began := time.Now()
	err := roundTrip(ctx, env, began.UnixMilli())
	return d.Check("round trip", err, fmt.Sprintf("every service answered, in %s", time.Since(began).Round(time.Millisecond)))
}

func roundTrip(ctx context.Context, env service.Env, now int64) error {
	batch := &pb.Batch{Source: prober, ReceivedAt: now}
	// A report that a folder has no unreadable file is stored, and changes no count.
	report := &pb.Receipt{Source: prober, ReceivedAt: now, Watched: &pb.Watched{}}
	sending, cancel := context.WithTimeout(ctx, env.Patience)
	defer cancel()
	if err := env.Kafka.Probe(sending, wire.Encode(batch), wire.Encode(report)); err != nil {
		return err
	}
	if err := env.Drain(ctx); err != nil {
		return err
	}
	stored, err := env.Store.LastReport(ctx, prober)
	if err == nil && stored.UnixMilli() < now {
		err = errors.New("the aggregator took the message, and this database does not have it; give the same --clickhouse as 'tollgate serve' has")
	}
	return err
}
