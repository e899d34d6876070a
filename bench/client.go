package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strconv"
	"time"
)

// endpoint is a running server, as the load generator is told of it.
type endpoint struct {
	API   apiName
	Addr  string
	Token string
	// Stale lets a peer answer from its caches.
	Stale bool
	// Store and Model are OpenFGA's IDs.
	Store, Model string
}

type apiName string

const (
	ambitAPI   apiName = "ambit"
	spicedbAPI apiName = "spicedb"
	openfgaAPI apiName = "openfga"
	// limitAPI is Ambit's, but its answers mean nothing.
	limitAPI apiName = "limit"
)

// api is one product's HTTP interface.
type api interface {
	check(question) request
	checkAll([]question) request
	lookUp(question) request
	changeRole(roleChange) request
	// allowed reads the answer to check. It is called for every one, so it must be cheap.
	allowed(body []byte) (bool, error)
	// allAllowed reads the answers to checkAll, in order.
	allAllowed(body []byte) ([]bool, error)
	// found reads the answer to lookUp, as the tenant's own IDs.
	found(body []byte) ([]string, error)
}

// request is an HTTP request. Only Ambit needs the tenant outside the body.
type request struct{ method, path, tenant, body string }

// client is one keep-alive connection. It writes requests by hand because it shares the machine with
// the server, and net/http's client would take as much CPU as the fastest of them.
type client struct {
	endpoint
	api    api
	conn   net.Conn
	reader *bufio.Reader
	out    []byte
	in     bytes.Buffer
}

// patience bounds every wait for a server.
const patience = 5 * time.Minute

func dial(e endpoint) (*client, error) {
	conn, err := net.Dial("tcp", e.Addr)
	if err != nil {
		return nil, err
	}
	c := &client{endpoint: e, api: ambitCalls{}, conn: conn, reader: bufio.NewReader(conn)}
	switch e.API {
	case spicedbAPI:
		c.api = spicedbCalls{e}
	case openfgaAPI:
		c.api = openfgaCalls{e}
	}
	return c, conn.SetDeadline(time.Now().Add(patience))
}

func (c *client) Close() error { return c.conn.Close() }

// send returns the body of a 200, 201 or 204 answer, which is valid until the next call.
func (c *client) send(r request) ([]byte, error) {
	c.out = c.out[:0]
	for _, part := range []string{
		r.method, " ", r.path, " HTTP/1.1\r\nHost: ", c.Addr, "\r\nAuthorization: Bearer ", c.Token, "\r\nAmbit-Tenant: ", r.tenant,
		"\r\nContent-Type: application/json\r\nContent-Length: ", strconv.Itoa(len(r.body)), "\r\n\r\n", r.body,
	} {
		c.out = append(c.out, part...)
	}
	if _, err := c.conn.Write(c.out); err != nil {
		return nil, err
	}
	response, err := http.ReadResponse(c.reader, nil)
	if err != nil {
		return nil, err
	}
	c.in.Reset()
	if _, err := c.in.ReadFrom(response.Body); err != nil {
		return nil, errors.Join(err, response.Body.Close())
	}
	if response.StatusCode != http.StatusOK && response.StatusCode != http.StatusCreated && response.StatusCode != http.StatusNoContent {
		return nil, fmt.Errorf("%s %s answered %s: %.500s", r.method, r.path, response.Status, c.in.Bytes())
	}
	return c.in.Bytes(), response.Body.Close()
}

// check, checkAll and lookUp each fail unless the answer is the decision rule's.

func (c *client) check(q question) error {
	body, err := c.send(c.api.check(q))
	if err != nil {
		return err
	}
	allowed, err := c.api.allowed(body)
	if err != nil || allowed == q.allowed() || c.API == limitAPI {
		return err
	}
	return wrongAnswer(q)
}

func wrongAnswer(q question) error {
	return fmt.Errorf("wrong answer: %s should be %t", q, q.allowed())
}

func (c *client) checkAll(batch []question) error {
	body, err := c.send(c.api.checkAll(batch))
	if err != nil {
		return err
	}
	answers, err := c.api.allAllowed(body)
	if err != nil {
		return err
	}
	if len(answers) != len(batch) {
		return fmt.Errorf("wrong answer: %d decisions for %d checks", len(answers), len(batch))
	}
	for i, q := range batch {
		if answers[i] != q.allowed() {
			return wrongAnswer(q)
		}
	}
	return nil
}

func (c *client) lookUp(q question) error {
	body, err := c.send(c.api.lookUp(q))
	if err != nil {
		return err
	}
	page, err := c.api.found(body)
	if err != nil {
		return err
	}
	return checkPage(q, page)
}

// checkPage takes any order, and SpiceDB's repeats. A page that is not full must hold everything.
func checkPage(q question, page []string) error {
	expected := q.found()
	for _, id := range page {
		if !slices.Contains(expected, id) {
			return fmt.Errorf("wrong answer: %s has no %s on %s", q.userID(), q.permission.name, id)
		}
	}
	for _, id := range expected {
		if len(page) < pageSize && !slices.Contains(page, id) {
			return fmt.Errorf("wrong answer: %s also has %s on %s", q.userID(), q.permission.name, id)
		}
	}
	return nil
}

// verdict finds which of two markers a body holds.
func verdict(body []byte, yes, no string) (bool, error) {
	allowed := bytes.Contains(body, []byte(yes))
	if allowed == bytes.Contains(body, []byte(no)) {
		return false, fmt.Errorf("the answer has no one decision: %.500s", body)
	}
	return allowed, nil
}

// jsonList joins the JSON of items.
func jsonList[T any](items []T, text func(int, T) string) string {
	list := []byte{'['}
	for i, item := range items {
		if i > 0 {
			list = append(list, ',')
		}
		list = append(list, text(i, item)...)
	}
	return string(append(list, ']'))
}
