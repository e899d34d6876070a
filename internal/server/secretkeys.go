package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/formats/textfile"
	"github.com/ambit-authz/ambit/internal/keyring"
	"github.com/ambit-authz/ambit/internal/wholefile"
)

// SecretKeyFile is the file of a data folder that holds its own keys for stored secrets, one on each line, newest first.
const SecretKeyFile = "secret.key"

// loadKeys gives an installation the keys of its settings, or else those of its folder. It never takes both, or a key that was
// given by mistake would come to encrypt everything. A folder without a key gets one, unless its secrets need one that is missing.
func (in *installation) loadKeys(ctx context.Context, given []string) (err error) {
	if in.options.Keys, err = keyring.New(given...); err != nil || len(given) > 0 || in.folder == nil {
		return err
	}
	if in.options.Keys, err = in.folder.readKeys(); err != nil || in.options.Keys.Current() != "" {
		return err
	}
	if needed, err := upkeep.HasEncryptedSecrets(ctx, in.options.DB); err != nil || needed {
		return err
	}
	key := keyring.NewKey()
	if err := in.folder.writeKey(key); err != nil {
		// A full disk must not keep the server from answering checks.
		in.options.Logger.Warn("the data folder's key for stored secrets could not be made", "error", err)
		return nil
	}
	in.options.Keys, err = keyring.New(key)
	return err
}

func (f *folder) readKeys() (keys keyring.Keyring, err error) {
	content, err := os.ReadFile(f.file(SecretKeyFile))
	if errors.Is(err, fs.ErrNotExist) {
		return keys, nil
	} else if err != nil {
		return keys, err
	}
	text, err := textfile.Decode(content)
	if err == nil {
		keys, err = keyring.New(strings.Fields(string(text))...)
	}
	if err != nil {
		return keys, fmt.Errorf("%s: %w", f.file(SecretKeyFile), err)
	}
	return keys, nil
}

func (f *folder) writeKey(key string) error {
	return wholefile.Write(f.file(SecretKeyFile), "."+SecretKeyFile+"-*", func(file io.Writer) error {
		_, err := fmt.Fprintln(file, key)
		return err
	})
}

// protectSecrets brings the stored secrets under the newest key. It fails if one needs a key that the server lacks.
func (s *Server) protectSecrets(ctx context.Context) error {
	encrypted, err := s.data.directory.Upkeep.EncryptSecrets(ctx)
	switch key := s.data.options.Keys.Current(); {
	case refusal.Is(err, refusal.KindUnavailable):
		s.log.Warn("the stored secrets could not be encrypted with the newest key: run `ambit secrets encrypt`", "error", err)
	case err != nil:
		return err
	case key == "":
		s.log.Warn("second factors, client secrets, SAML keys and webhook secrets are stored unencrypted: set AMBIT_SECRET_KEY or --secret-key")
	case encrypted > 0:
		s.log.Info("encrypted the stored secrets with the newest key", "secrets", encrypted, "key_id", key)
	}
	return nil
}
