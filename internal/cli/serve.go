package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/schema"
)

// serving is what the flags of `ambit serve` say.
type serving struct {
	server.Config
	model               string
	demo                bool
	logLevel, logFormat string
}

func serveCommand() *cobra.Command {
	var s serving
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve the API",
		Long: `Serve the API, with SpiceDB and SQLite embedded, or on PostgreSQL and a SpiceDB server.

AMBIT_SERVICE_KEY, or service-key in the file of --config, sets an admin service key of at least 24 characters.
Without it, the first start makes one and prints it once.`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			err := s.run(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr())
			if cmd.Context().Err() != nil && errors.Is(err, context.Canceled) {
				return nil // told to stop while starting
			}
			return err
		},
	}
	storageFlags(cmd, &s.Storage)
	listenFlags(cmd, &s.Listen, &s.TLSCert)
	signInFlags(cmd, &s.SignIn)
	secretSetting(cmd, &s.ServiceKey, "service-key")
	flags := cmd.Flags()
	flags.StringVar(&s.model, "model", "", "built-in `model` or model file for a new installation, if not the default one; never replaces a live model")
	flags.BoolVar(&s.demo, "demo", false, "add the sample tenant acme, print a request and a sign-in link to try, and ask nobody to enrol a second factor")
	flags.StringVar(&s.TLSKey, "tls-key", "", "PEM `file` with the private key of --tls-cert")
	flags.Var((*networks)(&s.TrustedProxies), "trusted-proxy", "address or `CIDR` of a reverse proxy whose X-Forwarded-For is believed; repeat it, or use commas")
	flags.Var((*origins)(&s.CORSOrigins), "cors-origin", "`URL` of an origin whose pages may call the API with a person's own credential; repeat it, or use commas")
	flags.Var((*retention)(&s.AuditRetention), "audit-retention", "`time` after which audit events are deleted, such as 365d; without it they are kept for ever")
	flags.StringVar(&s.GRPCListen, "grpc-listen", "", "`host:port` for the embedded SpiceDB's own API, without TLS, for zed; needs --spicedb-token")
	s.DecisionCache = directory.DefaultDecisionCache
	flags.Var((*cacheSize)(&s.DecisionCache), "decision-cache", "decisions to remember, as a number or as memory such as 64MB; 0 for none")
	s.RelationshipCache = directory.DefaultRelationshipCache
	flags.Var((*memorySize)(&s.RelationshipCache), "relationship-cache", "memory for the relationships that checks read, such as 1GiB; 0 sends every check to SpiceDB")
	flags.StringVar(&s.OTLPEndpoint, "otlp-endpoint", "", "`URL` of an OpenTelemetry collector that takes traces over HTTP")
	flags.StringVar(&s.logLevel, "log-level", "info", "least `level` to log: debug, info, warn or error")
	flags.StringVar(&s.logFormat, "log-format", "text", "`format` of the log on standard error: text or json")
	return cmd
}

const defaultListen = "127.0.0.1:8080"

// listenFlags gives a command the flags that say how the server is reached.
func listenFlags(cmd *cobra.Command, listen, certificate *string) {
	cmd.Flags().StringVar(listen, "listen", defaultListen, "`host:port` of the HTTP API")
	cmd.Flags().StringVar(certificate, "tls-cert", "", "PEM `file` with a certificate chain; turns on HTTPS")
}

func (s *serving) run(ctx context.Context, stdout, stderr io.Writer) (err error) {
	if s.Logger, err = newLogger(stderr, s.logLevel, s.logFormat); err != nil {
		return err
	}
	if s.model != "" {
		if s.Model, err = schema.Load(s.model); err != nil {
			return err
		}
	}
	s.SignIn.OptionalMFA = s.SignIn.OptionalMFA || s.demo
	var greeted atomic.Bool
	if s.demo {
		s.Ready = func() error {
			if greeted.Load() {
				return nil
			}
			return errors.New("the demo is being set up")
		}
	}
	server.TuneGC()
	running, err := server.Start(ctx, s.Config)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, running.Close()) }()
	if err := s.greet(ctx, running, stdout); err != nil {
		return err
	}
	greeted.Store(true)
	select {
	case <-ctx.Done():
		s.Logger.Info("shutting down")
		return nil
	case err := <-running.Failed():
		return err
	}
}

func newLogger(out io.Writer, level, format string) (*slog.Logger, error) {
	var least slog.Level
	if least.UnmarshalText([]byte(level)) != nil {
		return nil, fmt.Errorf("--log-level is debug, info, warn or error, not %q", level)
	}
	switch options := (&slog.HandlerOptions{Level: least}); format {
	case "text":
		return slog.New(slog.NewTextHandler(out, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(out, options)), nil
	}
	return nil, fmt.Errorf("--log-format is text or json, not %q", format)
}

// cacheSize is the value of --decision-cache, as server.Config wants it.
type cacheSize int

// bytesPerDecision is about what one cached decision takes.
const bytesPerDecision = 280

func (c *cacheSize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if strings.HasSuffix(strings.ToUpper(text), "B") {
		size /= bytesPerDecision
	}
	if err != nil || size > math.MaxInt32 {
		return errors.New("give a number of decisions up to two billion, or memory such as 64MB")
	}
	if *c = cacheSize(size); size == 0 {
		*c = server.NoCache
	}
	return nil
}

func (c *cacheSize) String() string { return strconv.Itoa(max(0, int(*c))) }

func (*cacheSize) Type() string { return "size" }

// memorySize is the value of --relationship-cache, as server.Config wants it.
type memorySize int64

func (m *memorySize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	// A bare number is more likely meant as a count, as it is for --decision-cache, than as bytes.
	if err != nil || size > 1<<50 || size != 0 && !strings.HasSuffix(strings.ToUpper(text), "B") {
		return errors.New("give memory with its unit, such as 512MB or 1GiB, or 0")
	}
	if *m = memorySize(size); size == 0 {
		*m = server.NoCache
	}
	return nil
}

func (m *memorySize) String() string {
	return strings.ReplaceAll(humanize.IBytes(uint64(max(0, *m))), " ", "")
}

func (*memorySize) Type() string { return "size" }
