// Package wholefile owns the writing of a file that must never be seen in part.
package wholefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write makes a private file that gets its name only once all of it is on the disk. Until then it lies in the same folder,
// under a name that os.CreateTemp makes of the pattern. It replaces any file that has the name.
func Write(path, pattern string, write func(io.Writer) error) error {
	file, err := os.CreateTemp(filepath.Dir(path), pattern)
	if err == nil {
		defer func() { _ = os.Remove(file.Name()) }() // gone already, unless something failed
		if err = write(file); err == nil {
			err = file.Sync()
		}
		if closed := file.Close(); err == nil {
			err = closed
		}
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok && (file == nil || failure.Path == file.Name()) {
		return fmt.Errorf("cannot write %s: %w", path, failure.Err)
	} else if err != nil {
		return err
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync() // not every file system can
		return folder.Close()
	}
	return nil
}
