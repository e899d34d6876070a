// Package server owns the assembly of a running Ambit, in either mode: its storage, its listeners and
// their orderly end. It also takes operators' commands to wherever the data is open; see Operation.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"os"
	"sync"
	"time"

	"github.com/ambit-authz/ambit/api"
	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// shutdownGrace is how long Close lets requests finish. With the flush of traces it stays within
// the 30 seconds that Kubernetes allows.
const shutdownGrace = 20 * time.Second

// Config is what Start needs. Only Storage is required; without a Model it seeds the default one.
type Config struct {
	Storage
	// Listen is the HTTP address. Empty means any free port on loopback.
	Listen string
	// TLSCert and TLSKey are PEM files. With them the server speaks HTTPS only.
	TLSCert, TLSKey string
	// TrustedProxies are the networks whose X-Forwarded-For is believed.
	TrustedProxies []netip.Prefix
	// CORSOrigins are the origins whose pages may call the API with a person's credential.
	CORSOrigins []string
	// AuditRetention is how long audit events are kept. Zero is for ever.
	AuditRetention time.Duration
	// GRPCListen is where the embedded SpiceDB serves its own API, if anywhere.
	GRPCListen string
	// ServiceKey, if set, is an admin service key.
	ServiceKey string
	// DecisionCache is how many decisions to remember. Zero is the default, and NoCache is none.
	DecisionCache int
	// RelationshipCache is how many bytes of relationships to keep in memory. Zero is the default, and NoCache is none.
	RelationshipCache int64
	// OTLPEndpoint is the URL of a collector of traces. OpenTelemetry's variables can name one too.
	OTLPEndpoint string
	// SignIn says how people get into the console.
	SignIn SignIn
	// Ready, if set, is one more condition of /readyz.
	Ready func() error
	// Logger may be nil, to log nothing.
	Logger *slog.Logger
}

// NoCache turns off Config.DecisionCache or Config.RelationshipCache.
const NoCache = -1

func (c Config) validate() error {
	switch {
	case (c.TLSCert == "") != (c.TLSKey == ""):
		return errors.New("TLS needs both --tls-cert and --tls-key")
	case c.ServiceKey != "" && len(c.ServiceKey) < request.MinServiceKey:
		return fmt.Errorf("AMBIT_SERVICE_KEY, or service-key in the settings file, must have at least %d characters: make one with `openssl rand -hex 24`", request.MinServiceKey)
	case c.GRPCListen != "" && !c.Embedded():
		return errors.New("--grpc-listen is for embedded mode: in distributed mode, point zed at --spicedb-endpoint")
	case c.GRPCListen != "" && c.SpiceDBToken == "":
		return errors.New("--grpc-listen needs a token for its clients: set AMBIT_SPICEDB_TOKEN or --spicedb-token")
	}
	return c.Storage.validate()
}

// Server is a running Ambit.
type Server struct {
	data    *installation
	url     string
	log     *slog.Logger
	failed  chan error
	closers closers
	closing sync.Once
	closed  error
	// grace is set by Close, and ends when running requests have had their time.
	grace context.Context
}

// Start opens the data and begins to serve. The context bounds the start only. It succeeds while a
// SpiceDB server is down; /readyz then says so.
func Start(ctx context.Context, c Config) (*Server, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	c.Logger = cmp.Or(c.Logger, slog.New(slog.DiscardHandler))
	s := &Server{log: c.Logger, failed: make(chan error, 2)}
	if err := s.start(ctx, c); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Server) start(ctx context.Context, c Config) (err error) {
	if c.Model == nil {
		if c.Model, err = schema.Load(schema.Builtins()[0]); err != nil {
			return err
		}
	}
	secure, err := loadTLS(c)
	if err != nil {
		return err
	}
	routes := api.Config{Logger: c.Logger, TrustedProxies: c.TrustedProxies, CORSOrigins: c.CORSOrigins, Ready: c.Ready}
	tracing, err := startTracing(ctx, c.OTLPEndpoint, c.Logger)
	if err != nil {
		return err
	}
	if tracing != nil {
		routes.TracerProvider = tracing
		s.closers.add(func() error { stopTracing(tracing, c.Logger); return nil })
	}

	if s.data, err = openStores(ctx, c); err != nil {
		return err
	}
	s.closers.add(s.data.Close)
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", cmp.Or(c.Listen, "127.0.0.1:0"))
	if err != nil {
		return fmt.Errorf("%w: choose another host:port with --listen", err)
	}
	s.closers.add(func() error { _ = listener.Close(); return nil }) // for a start that fails before it serves
	address := listener.Addr().(*net.TCPAddr)
	s.url = baseURL(address, secure != nil)
	signIn, provider, err := c.SignIn.resolve(address, s.url)
	if err != nil {
		return err
	}
	s.data.options.Serves, s.data.options.AuditRetention, s.data.options.ProviderNetworks = true, c.AuditRetention, c.SignIn.ProviderNetworks
	if err := s.data.openDirectory(ctx, signIn); err != nil {
		return err
	}
	if err := s.data.directory.Upkeep.RefuseLostDirectory(); err != nil {
		return err
	}
	if err := s.protectSecrets(ctx); err != nil {
		return err
	}
	routes.Directory, routes.SSO = s.data.directory, provider
	handler, err := api.New(routes)
	if err != nil {
		return err
	}
	if folder := s.data.folder; folder != nil {
		control, err := listenControl(folder)
		if err != nil {
			return fmt.Errorf("open the control socket in %s: %w", folder.path, err)
		}
		s.closers.add(func() error { _ = os.Remove(folder.file(socketFile)); return nil }) // left if bound through a link
		s.serve(control, controlHandler(s.data.directory), nil)
	}
	s.serve(listener, handler, secure)
	s.closers.add(func() error { s.data.directory.Feed.Release(); return nil }) // or its waiting requests would use up the grace
	return nil
}

func loadTLS(c Config) (*tls.Config, error) {
	if c.TLSCert == "" {
		return nil, nil
	}
	certificate, err := tls.LoadX509KeyPair(c.TLSCert, c.TLSKey)
	if err != nil {
		return nil, fmt.Errorf("read --tls-cert and --tls-key: %w", err)
	}
	return &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}, nil
}

func baseURL(addr *net.TCPAddr, secure bool) string {
	if addr.IP.IsUnspecified() {
		addr = &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: addr.Port}
	}
	if secure {
		return "https://" + addr.String()
	}
	return "http://" + addr.String()
}

func (s *Server) serve(listener net.Listener, handler http.Handler, secure *tls.Config) {
	// No ReadTimeout or WriteTimeout: one figure cannot fit both a check and a large import, so the
	// API sets deadlines route by route.
	server := &http.Server{
		Handler:           handler,
		TLSConfig:         secure,
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelWarn),
	}
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		var err error
		if secure != nil {
			err = server.ServeTLS(listener, "", "")
		} else {
			err = server.Serve(listener)
		}
		if !errors.Is(err, http.ErrServerClosed) {
			s.failed <- fmt.Errorf("serving on %s: %w", listener.Addr(), err)
		}
	}()
	s.closers.add(func() error {
		defer func() { <-stopped }()
		if server.Shutdown(s.grace) == nil {
			return nil
		}
		s.log.Warn("cutting off requests that did not finish in time", "address", listener.Addr().String())
		return server.Close()
	})
}

// URL is where this machine reaches the server, without a trailing slash.
func (s *Server) URL() string { return s.url }

// GRPCAddr is where the embedded SpiceDB serves its API, or "".
func (s *Server) GRPCAddr() string { return s.data.grpcAddr }

// Directory is the server's directory. It is valid until Close.
func (s *Server) Directory() *directory.Directory { return s.data.directory }

// Failed delivers the error of a listener that stopped by itself.
func (s *Server) Failed() <-chan error { return s.failed }

// Close stops listening, lets running requests finish, and releases the data. It may be called again.
func (s *Server) Close() error {
	s.closing.Do(func() {
		var cancel context.CancelFunc
		s.grace, cancel = context.WithTimeout(context.Background(), shutdownGrace)
		defer cancel()
		s.closed = s.closers.Close()
	})
	return s.closed
}
