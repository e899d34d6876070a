package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"strings"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/sdk/resource"
	"go.opentelemetry.io/otel/sdk/trace"
)

// startTracing sends traces over OTLP/HTTP to endpoint, or to where OpenTelemetry's own variables
// say. With neither it returns nil, and requests pay nothing for tracing.
func startTracing(ctx context.Context, endpoint string, log *slog.Logger) (*trace.TracerProvider, error) {
	named := cmp.Or(endpoint, otlpVariable("ENDPOINT"))
	if named == "" || strings.EqualFold(os.Getenv("OTEL_SDK_DISABLED"), "true") || os.Getenv("OTEL_TRACES_EXPORTER") == "none" {
		return nil, nil
	}
	// Given a bad URL, the exporter would send to a default address instead.
	collector, err := url.Parse(named)
	if err != nil || collector.Host == "" || collector.Scheme != "http" && collector.Scheme != "https" {
		return nil, errors.New("the OTLP endpoint must be a URL, such as http://collector:4318")
	}
	if protocol := otlpVariable("PROTOCOL"); protocol != "" && protocol != "http/protobuf" {
		return nil, fmt.Errorf("the OTLP protocol %q is not supported: use http/protobuf, usually on port 4318", protocol)
	}
	var options []otlptracehttp.Option
	if endpoint != "" {
		if !strings.HasSuffix(collector.Path, "/v1/traces") {
			collector = collector.JoinPath("/v1/traces")
		}
		options = append(options, otlptracehttp.WithEndpointURL(collector.String()))
	}
	exporter, err := otlptracehttp.New(ctx, options...)
	if err != nil {
		return nil, fmt.Errorf("start tracing: %w", err)
	}
	service, err := resource.New(ctx, resource.WithAttributes(attribute.String("service.name", "ambit")), resource.WithFromEnv())
	if err != nil {
		return nil, fmt.Errorf("start tracing: %w", err)
	}
	provider := trace.NewTracerProvider(trace.WithBatcher(exporter), trace.WithResource(service))
	otel.SetTracerProvider(provider) // the embedded SpiceDB's spans join Ambit's through this
	otel.SetTextMapPropagator(propagation.TraceContext{})
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { log.Warn("tracing failed", "error", err) }))
	return provider, nil
}

func otlpVariable(name string) string {
	return cmp.Or(os.Getenv("OTEL_EXPORTER_OTLP_TRACES_"+name), os.Getenv("OTEL_EXPORTER_OTLP_"+name))
}

// stopTracing sends the last spans. A collector that is down does not make the shutdown a failure.
func stopTracing(provider *trace.TracerProvider, log *slog.Logger) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	if err := provider.Shutdown(ctx); err != nil {
		log.Warn("the last traces were not sent", "error", err)
	}
}
