package ingest

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest/internal/intake"
	"tollgate.example/tollgate/services/ingest/internal/watch"
)

// watch follows a folder until ctx ends. Polling works where notification does not, as on network mounts.
func (s *Service) watch(ctx context.Context, config watch.Config) error {
	warned := map[string]bool{}
	follower, err := watch.Open(config, func(ctx context.Context, id uint64, source io.Reader, opts formats.Options) (formats.Result, int64, error) {
		r := s.begin(ctx, "watch", id, opts.Name)
		result, err := intake.Read(source, opts, r)
		// What cannot be read is not stored as a reject, which would outlast the mending of it.
		if _, unreadable := errors.AsType[fault.Fault](err); r.receipt.Records > 0 && (err == nil || unreadable) {
			r.receipt.Format = result.Format
			if err := r.end(); err != nil {
				return result, 0, err
			}
		}
		if len(r.receipt.Warnings) > 0 && !warned[opts.Name] && len(warned) < 1000 {
			warned[opts.Name] = true
			s.env.Log.Warn("a watched file was read with doubts", "warnings", r.receipt.Warnings)
		}
		return result, r.receipt.Records, err
	}, s.env.Log)
	if err != nil {
		return err
	}
	defer follower.Close()
	gauge := promauto.With(s.env.Metrics).NewGauge(prometheus.GaugeOpts{
		Name: "tollgate_watch_unreadable_files", Help: "Files in the watched folder that cannot be read to their end. The log names them.",
	})
	var reported []string
	var reportedAt time.Time
	s.env.Every(ctx, min(config.Rest, 500*time.Millisecond), "watch", func(ctx context.Context) error {
		unreadable, err := follower.Scan(ctx, s.env.Folder.Current())
		if ctx.Err() != nil {
			return err // the scan was cut short
		}
		if !slices.Equal(unreadable, reported) || time.Since(reportedAt) > time.Minute {
			if err := s.reportUnreadable(ctx, config.Dir, unreadable); err != nil {
				return err
			}
			reported, reportedAt = unreadable, time.Now()
		}
		gauge.Set(float64(len(unreadable)))
		return err
	})
	return nil
}

// reportUnreadable tells the store, so that no draft leaves those files out in silence.
func (s *Service) reportUnreadable(ctx context.Context, dir string, files []string) error {
	report := &pb.Receipt{Source: wire.Text(dir), ReceivedAt: time.Now().UnixMilli(), Watched: &pb.Watched{}}
	for _, file := range files[:min(len(files), maxWarnings)] {
		report.Watched.Unreadable = append(report.Watched.Unreadable, wire.Text(file))
	}
	out := s.env.Kafka.NewWriter()
	if err := out.Write(ctx, kafka.Receipts, wire.Encode(report)); err != nil {
		return err
	}
	return out.Flush(ctx)
}
