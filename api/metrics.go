package api

import (
	"context"
	"log/slog"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/ambit-authz/ambit/internal/directory/upkeep"
)

// statsTimeout lets a scrape finish while the database hangs, which is when it matters most.
const statsTimeout = 2 * time.Second

// metrics has a registry of its own. No label names a tenant or a person, since /metrics is open.
type metrics struct {
	handler         http.Handler
	requests        *prometheus.CounterVec
	latency         *prometheus.HistogramVec
	allowed, denied prometheus.Counter
	// series maps each outcome seen so far to its *outcomeSeries, which saves hashing labels.
	series sync.Map
}

type outcome struct {
	route
	status int
}

type outcomeSeries struct {
	requests prometheus.Counter
	latency  prometheus.Observer
}

func newMetrics(installation *upkeep.Part, log *slog.Logger) *metrics {
	decisions := prometheus.NewCounterVec(prometheus.CounterOpts{
		Name: "ambit_decisions_total", Help: "Checks answered, by decision.",
	}, []string{"decision"})
	m := &metrics{
		allowed: decisions.WithLabelValues("allow"),
		denied:  decisions.WithLabelValues("deny"),
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "ambit_http_requests_total", Help: "Requests answered.",
		}, []string{"method", "route", "status"}),
		latency: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "ambit_http_request_duration_seconds", Help: "Time taken to answer a request.",
			Buckets: []float64{.0001, .00025, .0005, .001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 10},
		}, []string{"method", "route"}),
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(decisions, m.requests, m.latency, directoryStats{installation, log},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m.handler = promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError})
	return m
}

func (m *metrics) observe(r route, status int, took time.Duration) {
	found, ok := m.series.Load(outcome{r, status})
	if !ok {
		found = &outcomeSeries{
			requests: m.requests.WithLabelValues(r.method, r.path, strconv.Itoa(status)),
			latency:  m.latency.WithLabelValues(r.method, r.path),
		}
		m.series.Store(outcome{r, status}, found)
	}
	series := found.(*outcomeSeries)
	series.requests.Inc()
	series.latency.Observe(took.Seconds())
}

// decided counts a decision that is about to be sent.
func (m *metrics) decided(allowed bool) {
	if allowed {
		m.allowed.Inc()
	} else {
		m.denied.Inc()
	}
}

func (m *metrics) serve(c *gin.Context) {
	exchangeOf(c).quiet = true
	m.handler.ServeHTTP(c.Writer, c.Request)
}

var (
	cacheHits   = prometheus.NewDesc("ambit_decision_cache_hits_total", "Decisions found in the cache.", nil, nil)
	cacheMisses = prometheus.NewDesc("ambit_decision_cache_misses_total", "Decisions sought in the cache and not found.", nil, nil)
	outboxDepth = prometheus.NewDesc("ambit_outbox_depth", "Batches of relationships that SpiceDB has yet to take.", nil, nil)
	outboxAge   = prometheus.NewDesc("ambit_outbox_age_seconds", "Age of the oldest batch that SpiceDB has yet to take.", nil, nil)

	copyHits    = prometheus.NewDesc("ambit_relationship_cache_hits_total", "Decisions made from relationships in memory.", nil, nil)
	copyMisses  = prometheus.NewDesc("ambit_relationship_cache_misses_total", "Decisions for which the relationships were not in memory.", nil, nil)
	copyReads   = prometheus.NewDesc("ambit_relationship_cache_reads_total", "Times that a tenant's relationships were read from SpiceDB.", nil, nil)
	copyTenants = prometheus.NewDesc("ambit_relationship_cache_tenants", "Tenants whose relationships are in memory, the platform being one.", nil, nil)
	copyBytes   = prometheus.NewDesc("ambit_relationship_cache_bytes", "Memory that those relationships take.", nil, nil)
)

// directoryStats is a prometheus.Collector that asks the directory at each scrape.
type directoryStats struct {
	installation *upkeep.Part
	log          *slog.Logger
}

func (directoryStats) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{cacheHits, cacheMisses, outboxDepth, outboxAge, copyHits, copyMisses, copyReads, copyTenants, copyBytes} {
		out <- desc
	}
}

func (d directoryStats) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), statsTimeout)
	defer cancel()
	stats, err := d.installation.Stats(ctx)
	out <- prometheus.MustNewConstMetric(cacheHits, prometheus.CounterValue, float64(stats.CacheHits))
	out <- prometheus.MustNewConstMetric(cacheMisses, prometheus.CounterValue, float64(stats.CacheMisses))
	out <- prometheus.MustNewConstMetric(copyHits, prometheus.CounterValue, float64(stats.Relationships.Hits))
	out <- prometheus.MustNewConstMetric(copyMisses, prometheus.CounterValue, float64(stats.Relationships.Misses))
	out <- prometheus.MustNewConstMetric(copyReads, prometheus.CounterValue, float64(stats.Relationships.Reads))
	out <- prometheus.MustNewConstMetric(copyTenants, prometheus.GaugeValue, float64(stats.Relationships.Streams))
	out <- prometheus.MustNewConstMetric(copyBytes, prometheus.GaugeValue, float64(stats.Relationships.Bytes))
	if err != nil {
		// An absent figure can be alerted on; a zero would say that all is well.
		d.log.WarnContext(ctx, "the outbox's metrics cannot be read", "cause", err)
		return
	}
	out <- prometheus.MustNewConstMetric(outboxDepth, prometheus.GaugeValue, float64(stats.OutboxDepth))
	out <- prometheus.MustNewConstMetric(outboxAge, prometheus.GaugeValue, stats.OutboxAge.Seconds())
}
