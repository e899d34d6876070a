package cli

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/spf13/cobra"
)

func readyCommand() *cobra.Command {
	var listen, certificate string
	var timeout time.Duration
	cmd := &cobra.Command{
		Use:   "ready",
		Short: "Ask the server on this machine whether it is ready, as a container's health check",
		Long: `Ask the server on this machine whether it is ready to answer checks. The exit status is 0 if it is, and 1 if not.
Without --timeout it asks once, as a container's health check should.`,
		Example: "  ambit serve & ambit ready --timeout 30s",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if timeout < 0 {
				return misuse(cmd, errors.New("--timeout must not be negative"))
			}
			// Docker reserves status 2, so every failure here is a no.
			if err := awaitReady(cmd.Context(), listen, certificate != "", timeout); err != nil {
				fmt.Fprintln(cmd.OutOrStdout(), "not ready:", err)
				return errNo
			}
			fmt.Fprintln(cmd.OutOrStdout(), "ready")
			return nil
		},
	}
	listenFlags(cmd, &listen, &certificate)
	cmd.Flags().DurationVar(&timeout, "timeout", 0, "`time` to keep asking until the server is ready, such as 30s; without it, ask once")
	return cmd
}

// awaitReady probes until the server is ready or the time is up, and then says why it was not. With no time, it probes once.
func awaitReady(ctx context.Context, listen string, secure bool, timeout time.Duration) error {
	if _, _, err := net.SplitHostPort(listen); err != nil || timeout == 0 {
		return probe(ctx, listen, secure)
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var reason error
	for {
		err := probe(ctx, listen, secure)
		if err == nil {
			return nil
		}
		if reason == nil || ctx.Err() == nil { // A probe that was cut short says less than the one before it.
			reason = err
		}
		select {
		case <-ctx.Done():
			return reason
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func probe(ctx context.Context, listen string, secure bool) error {
	host, port, err := net.SplitHostPort(listen)
	if err != nil {
		return err
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	scheme := "http://"
	if secure {
		scheme = "https://"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, scheme+net.JoinHostPort(host, port)+"/readyz", nil)
	if err != nil {
		return err
	}
	// The certificate names the public host, not this address, and the request carries nothing.
	transport := &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, DisableKeepAlives: true}
	response, err := (&http.Client{Transport: transport, Timeout: 4 * time.Second}).Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK {
		return nil
	}
	var body struct{ Error struct{ Message string } }
	_ = json.NewDecoder(io.LimitReader(response.Body, 1<<16)).Decode(&body) // the status says enough
	return fmt.Errorf("%s %s", response.Status, body.Error.Message)
}
