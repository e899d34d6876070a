package main

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/ambit-authz/ambit/schema"
)

// lab is the programs under test, and the folder that keeps their data between runs.
type lab struct {
	bin, dir string
	// token is every server's secret.
	token    string
	port     int
	postgres *postgres // nil until it is needed
	lock     *os.File
}

func openLab(bin, dir string) (l *lab, err error) {
	l = &lab{bin: bin, token: rand.Text(), port: os.Getpid()}
	if l.dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(l.dir, 0o755); err != nil {
		return nil, err
	}
	l.lock, err = lockFolder(l.dir)
	return l, err
}

func (l *lab) Close() error {
	if l.postgres != nil {
		l.postgres.stop()
	}
	return l.lock.Close()
}

func (l *lab) path(name string) string    { return filepath.Join(l.dir, name) }
func (l *lab) program(name string) string { return filepath.Join(l.bin, name) }

// store is one copy of a dataset, which several systems may serve.
type store struct {
	name string
	fill func(l *lab, ctx context.Context, data dataset) error
}

// receipt is the file that says that a store holds a dataset. Its time is when loading ended.
func (l *lab) receipt(storeName string, data dataset) string {
	return l.path(storeName + "-" + data.Name + ".loaded")
}

// load fills a store, unless an earlier run did so with the same schema and facts.
func (l *lab) load(ctx context.Context, s store, data dataset) error {
	model, err := data.model()
	if err != nil {
		return err
	}
	digest := fmt.Sprintf("%x\n", sha256.Sum256(fmt.Append(nil, schema.Compile(model), leanSchema(data), sequenceIndex, data, data.tenant(0).tuples())))
	receipt := l.receipt(s.name, data)
	if kept, err := os.ReadFile(receipt); err == nil && string(kept) == digest {
		return nil
	}
	if err := os.RemoveAll(receipt); err != nil {
		return err
	}
	log.Printf("loading the %s data into %s", data.Name, s.name)
	start := time.Now()
	if err := s.fill(l, ctx, data); err != nil {
		return fmt.Errorf("load the %s data into %s: %w", data.Name, s.name, err)
	}
	log.Printf("loaded in %s", time.Since(start).Round(time.Second))
	return os.WriteFile(receipt, []byte(digest), 0o644)
}
