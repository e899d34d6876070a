package server

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// The files of a data folder.
const (
	lockFile          = "lock"
	socketFile        = "control.sock"
	directoryFile     = "directory.db"
	relationshipsFile = "relationships.db"
)

var errInUse = errors.New("is in use by another ambit process")

// folder is a data folder that this process alone has open. The kernel drops the lock when the
// process ends, so a crash leaves nothing to clean up.
type folder struct {
	path string
	lock *os.File
}

// openFolder creates the folder if need be, and locks it.
func openFolder(path string) (*folder, error) {
	f := &folder{path: path}
	err := f.open()
	if err == nil {
		return f, nil
	}
	if f.lock != nil {
		_ = f.Close()
	}
	switch {
	case errors.Is(err, syscall.EWOULDBLOCK):
		return nil, fmt.Errorf("the data folder %s %w%s: stop it, or choose another folder with --data", path, errInUse, f.holder())
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		return nil, fmt.Errorf("the data folder %s is not writable (%w): let this user write to it, or choose another with --data", path, err)
	}
	return nil, fmt.Errorf("the data folder %s cannot be used: %w", path, err)
}

func (f *folder) open() (err error) {
	if err := os.MkdirAll(f.path, 0o700); err != nil {
		return err
	}
	const writable = 2
	if err := syscall.Access(f.path, writable); err != nil {
		return err
	}
	// A folder that holds other things keeps its mode, and a mounted volume may refuse a new one.
	// Either way, Ambit's own files are private.
	if entries, err := os.ReadDir(f.path); err == nil && len(entries) == 0 {
		_ = os.Chmod(f.path, 0o700)
	}
	if f.lock, err = f.create(lockFile); err != nil {
		return err
	}
	if err := syscall.Flock(int(f.lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		return err
	}
	// The process ID only improves a message, so a full disk need not fail here.
	_, _ = f.lock.WriteAt(fmt.Appendf(nil, "%-10d\n", os.Getpid()), 0)
	// SQLite would create these readable by all. Its journals take the mode of their database.
	for _, name := range []string{directoryFile, relationshipsFile} {
		file, err := f.create(name)
		if err != nil {
			return err
		}
		if err := file.Close(); err != nil {
			return err
		}
	}
	return nil
}

func (f *folder) create(name string) (*os.File, error) {
	return os.OpenFile(f.file(name), os.O_RDWR|os.O_CREATE, 0o600)
}

func (f *folder) holder() string {
	text, _ := os.ReadFile(f.file(lockFile))
	if pid, err := strconv.Atoi(strings.TrimSpace(string(text))); err == nil {
		return fmt.Sprintf(" (pid %d)", pid)
	}
	return ""
}

func (f *folder) file(name string) string { return filepath.Join(f.path, name) }

// Close releases the folder.
func (f *folder) Close() error { return f.lock.Close() }

// atSocket calls use with a name of the folder's control socket that fits a socket address, which
// holds 104 bytes on macOS and 108 on Linux. A deep folder is reached through a short-lived link.
func atSocket[T any](dir string, use func(address string) (T, error)) (result T, err error) {
	if dir, err = filepath.Abs(dir); err != nil {
		return result, err
	}
	if address := filepath.Join(dir, socketFile); len(address) < 104 {
		return use(address)
	}
	short, err := os.MkdirTemp("/tmp", "ambit-") // $TMPDIR may be deep too
	if err != nil {
		return result, err
	}
	defer func() { _ = os.RemoveAll(short) }()
	if err := os.Symlink(dir, filepath.Join(short, "data")); err != nil {
		return result, err
	}
	return use(filepath.Join(short, "data", socketFile))
}
