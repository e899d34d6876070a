package signon

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/sso"
)

const (
	// AttemptLife is how long a person has at their provider.
	AttemptLife = 15 * time.Minute
	// metadataLife is how long metadata from a URL is used before it is read again.
	metadataLife = time.Hour
)

var (
	errNoConnection = refusal.New(refusal.KindNotFound, "not_found", "There is no such connection for single sign-on, or it is turned off.")
	errUnasked      = refused("That sign-in has been used, took too long, or began in another browser. Start again.")
)

func refused(format string, args ...any) *refusal.Error {
	return refusal.New(refusal.KindForbidden, "sso_refused", format, args...)
}

// attempt is a row of sso_attempts: one browser's visit to a provider.
type attempt struct {
	browserHash string
	test        bool
	// answer is a verdict in JSON, once a SAML response has come.
	answer string
}

func (a attempt) store(ctx context.Context, tx sqldb.Tx, k *Connection, token string, now time.Time) error {
	return tx.Send(ctx, "INSERT INTO sso_attempts (token_hash, connection_id, browser_hash, test, answer, expires_at) VALUES (?, ?, ?, ?, ?, ?)",
		request.StoredHash(token), k.ID, a.browserHash, a.test, a.answer, now.Add(AttemptLife))
}

// take deletes an attempt and returns it. Of several who try at once, all but one get errUnasked.
func (p *Part) take(ctx context.Context, k *Connection, token string, among *records.Filter) (a *attempt, err error) {
	f := among.And("token_hash = ? AND connection_id = ? AND expires_at > ?", request.StoredHash(token), k.ID, p.requests.Now())
	// A stranger's guess costs no write.
	if open, err := p.requests.Reader(ctx).Exists("FROM sso_attempts"+f.String(), f.Args...); err != nil || !open {
		return nil, cmp.Or(err, error(errUnasked))
	}
	err = p.db.Write(ctx, func(tx sqldb.Tx) (err error) {
		a, err = sqldb.One(ctx, tx, func(a *attempt) []any { return []any{&a.browserHash, &a.test, &a.answer} },
			"DELETE FROM sso_attempts"+f.String()+" RETURNING browser_hash, test, answer", f.Args...)
		return err
	})
	if err == nil && a == nil {
		err = errUnasked
	}
	return a, err
}

// connection returns any tenant's, by the ID in one of its URLs. That ID alone chooses the keys that an answer is checked with.
func (p *Part) connection(ctx context.Context, id string) (*Connection, error) {
	k, err := p.find(p.requests.Reader(ctx), records.Where("TRUE"), id)
	if refusal.Is(err, refusal.KindNotFound) || errors.Is(err, sqldb.ErrBadText) {
		return nil, errNoConnection
	}
	return k, refusal.Public(err)
}

func (p *Part) oidc(k *Connection) (*sso.Provider, error) {
	secret, err := p.requests.Keys().Open(k.secret, records.ConnectionSecrets.At(k.ID))
	return sso.ForTenant(sso.Config{Issuer: k.Issuer, ClientID: k.ClientID, ClientSecret: secret}, p.client, len(k.GroupMappings) > 0 || k.Attributes.Groups != ""), err
}

func (p *Part) saml(k *Connection) (sso.SAML, error) {
	key, err := p.requests.Keys().Open(k.secret, records.ConnectionSecrets.At(k.ID))
	return sso.SAML{EntityID: k.EntityID, Callback: k.Callback, Keys: sso.KeyPair{PrivateKey: key, Certificate: k.certificate}, Provider: k.Metadata()}, err
}

// OwnMetadata describes Ambit to the provider of a SAML connection.
func (p *Part) OwnMetadata(ctx context.Context, id string) ([]byte, error) {
	k, err := p.connection(ctx, id)
	if err != nil || k.Kind != SAML {
		return nil, cmp.Or(err, error(errNoConnection))
	}
	own, err := p.saml(k)
	if err != nil {
		return nil, refusal.Public(err)
	}
	document, err := own.OwnMetadata()
	return document, refusal.Public(err)
}

// Begin sends someone to the provider of an active connection. Their browser must keep the attempt.
func (p *Part) Begin(ctx context.Context, id string, browser sso.Attempt) (sso.Departure, error) {
	k, err := p.connection(ctx, id)
	if err != nil || !k.Active {
		return sso.Departure{}, cmp.Or(err, error(errNoConnection))
	}
	return p.begin(ctx, k, browser, false)
}

// BeginTest is Begin for an owner who tries a connection, active or not. It signs nobody in.
func (p *Part) BeginTest(ctx context.Context, c *request.Caller, id string, browser sso.Attempt) (sso.Departure, error) {
	k, err := p.Get(ctx, c, id)
	if err != nil {
		return sso.Departure{}, err
	}
	return p.begin(ctx, k, browser, true)
}

func (p *Part) begin(ctx context.Context, k *Connection, browser sso.Attempt, test bool) (sso.Departure, error) {
	if !k.Complete() {
		return sso.Departure{}, refusal.New(refusal.KindConflict, "incomplete", "The connection lacks its provider's details. An owner of the tenant can add them.")
	}
	departure, err := p.depart(ctx, k, browser, test)
	if err == nil {
		err = p.db.Write(ctx, func(tx sqldb.Tx) error {
			return attempt{browserHash: request.StoredHash(string(browser)), test: test}.store(ctx, tx, k, browser.State(), p.requests.Now())
		})
	}
	return departure, refusal.Public(err)
}

func (p *Part) depart(ctx context.Context, k *Connection, browser sso.Attempt, test bool) (to sso.Departure, _ error) {
	if k.Kind == SAML {
		if err := p.refreshMetadata(ctx, k, test); err != nil && test {
			return to, refused("The metadata's URL no longer serves: %v.", err)
		} else if err != nil {
			p.log.Warn("a provider's metadata could not be read again, so the last copy is used", "tenant", k.TenantID, "connection", k.ID, "error", err)
		}
		own, err := p.saml(k)
		if err != nil {
			return to, err
		}
		return own.Begin(browser.State())
	}
	provider, err := p.oidc(k)
	if err != nil {
		return to, err
	}
	if to.URL, err = provider.Begin(ctx, browser, k.Callback); err != nil {
		return to, verdictOf(sso.Statement{}, err).refusal(test)
	}
	return to, nil
}

// refreshMetadata follows a provider that changes its certificates. After a failure, too, it waits for metadataLife.
func (p *Part) refreshMetadata(ctx context.Context, k *Connection, atOnce bool) error {
	now := p.requests.Now()
	if k.MetadataURL == "" || !atOnce && now.Sub(*k.metadataReadAt) < metadataLife {
		return nil
	}
	m, failed := p.fetchMetadata(ctx, k.MetadataURL)
	if failed == nil && m.EntityID != k.Issuer {
		failed = fmt.Errorf("it now describes another provider, %.200q", m.EntityID)
	} else if failed == nil {
		k.metadata = m.XML
	}
	return cmp.Or(failed, p.db.Write(ctx, func(tx sqldb.Tx) error {
		return tx.Send(ctx, "UPDATE sso_connections SET metadata_xml = ?, metadata_read_at = ? WHERE id = ? AND metadata_read_at = ?", k.metadata, now, k.ID, k.metadataReadAt)
	}))
}

// verdict is what came of a provider's answer. Its fields are a stored format.
type verdict struct {
	// Statement has been verified if Reason is empty. Otherwise it is what was claimed, and is only ever shown.
	Statement sso.Statement `json:"statement"`
	// Reason may be told to anyone, and Detail only to an owner and the log.
	Reason string `json:"reason,omitempty"`
	Detail string `json:"detail,omitempty"`
}

func verdictOf(s sso.Statement, err error) verdict {
	refusal, isRefusal := errors.AsType[*sso.Refusal](err)
	switch {
	case err == nil:
		return verdict{Statement: s}
	case isRefusal:
		return verdict{s, refusal.Reason, refusal.Detail}
	case errors.Is(err, sso.ErrDeclined):
		return verdict{s, "The provider did not sign the person in.", "access_denied"}
	}
	return verdict{s, "The provider could not be reached, or its answer could not be verified.", fmt.Sprintf("%.400s", err.Error())}
}

func (v verdict) refusal(forOwner bool) *refusal.Error {
	e := refused("Single sign-on failed. %s An owner of the tenant can find the cause with a test sign-in.", v.Reason)
	if forOwner {
		e = refused("%s The cause: %s", v.Reason, v.Detail)
	}
	e.Cause = errors.New(v.Detail)
	return e
}

// ErrUnsolicited is returned for a sign-in that the provider began. Nothing ties it to the browser, so it is answered by beginning a new one.
var ErrUnsolicited = errors.New("the provider began this sign-in")

// Receive checks a SAML response, which comes without the browser's cookies. It returns the state under which Conclude finds the
// verdict. That one is new, because whoever began the attempt knows the old one, and may have led someone else to answer it.
func (p *Part) Receive(ctx context.Context, id, state string, response sso.Response) (nextState string, _ error) {
	k, err := p.connection(ctx, id)
	if err != nil || k.Kind != SAML || !k.Complete() {
		return "", cmp.Or(err, error(errNoConnection))
	}
	a, err := p.take(ctx, k, state, records.Where("answer = ''"))
	if errors.Is(err, errUnasked) && response.IsUnsolicited() {
		return "", ErrUnsolicited
	} else if err != nil {
		return "", refusal.Public(err)
	}
	v, err := p.checkResponse(ctx, k, state, response)
	if err != nil {
		return "", refusal.Public(err)
	}
	if v.Reason != "" && a.test {
		v.Statement.Attributes = response.Outline()
	}
	answer, _ := json.Marshal(v) // Strings always marshal.
	a.answer, nextState = string(answer), request.NewToken("answer")
	return nextState, refusal.Public(p.db.Write(ctx, func(tx sqldb.Tx) error { return a.store(ctx, tx, k, nextState, p.requests.Now()) }))
}

func (p *Part) checkResponse(ctx context.Context, k *Connection, state string, response sso.Response) (verdict, error) {
	own, err := p.saml(k)
	if err != nil {
		return verdict{}, err
	}
	var outage error
	v := verdictOf(own.Finish(state, response, func(assertion string, until time.Time) error {
		var added int64
		outage = p.db.Write(ctx, func(tx sqldb.Tx) (err error) {
			added, err = tx.Exec(ctx, "INSERT INTO sso_assertions (connection_id, id_hash, expires_at) VALUES (?, ?, ?) ON CONFLICT DO NOTHING", k.ID, request.StoredHash(assertion), until)
			return err
		})
		if added == 0 {
			return sso.ErrReplayed
		}
		return outage
	}))
	return v, outage
}

// Answer is the end of an attempt. Only Conclude makes one.
type Answer struct {
	connection *Connection
	test       bool
	verdict    verdict
}

// IsTest reports whether the answer is for Assess, and not for Admit.
func (a *Answer) IsTest() bool { return a.test }

// Tenant is the ID of the connection's.
func (a *Answer) Tenant() string { return a.connection.TenantID }

// Conclude ends the attempt that a browser began, given the query with which it came back to the connection's callback.
func (p *Part) Conclude(ctx context.Context, id string, browser sso.Attempt, query url.Values) (*Answer, error) {
	k, err := p.connection(ctx, id)
	if err != nil {
		return nil, err
	}
	if !query.Has("state") && !query.Has("error") {
		return nil, ErrUnsolicited
	}
	a, err := p.take(ctx, k, query.Get("state"), records.Where("browser_hash = ? AND (answer <> '') = ?", request.StoredHash(string(browser)), k.Kind == SAML))
	if err != nil {
		return nil, refusal.Public(err)
	}
	answer := &Answer{connection: k, test: a.test}
	if k.Kind == SAML {
		return answer, refusal.Public(json.Unmarshal([]byte(a.answer), &answer.verdict))
	}
	provider, err := p.oidc(k)
	if err != nil {
		return nil, refusal.Public(err)
	}
	answer.verdict = verdictOf(provider.Statement(ctx, browser, k.Callback, query, k.Attributes))
	return answer, nil
}

// ForgetExpired deletes the attempts and the IDs of assertions that have expired.
func (p *Part) ForgetExpired(ctx context.Context) error {
	now := p.requests.Now()
	return errors.Join(
		sqldb.Prune(ctx, p.db, "sso_attempts", "token_hash", "expires_at <= ?", now),
		sqldb.Prune(ctx, p.db, "sso_assertions", "connection_id, id_hash", "expires_at <= ?", now),
	)
}
