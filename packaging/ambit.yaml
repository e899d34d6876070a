# The settings of Ambit's service. Each key is the name of a flag, and "ambit serve --help" lists them all.
# After a change, run "systemctl restart ambit". The file may hold secrets, so only root and the group ambit can read it.

# The service can write to no other folder.
data: /var/lib/ambit

listen: 127.0.0.1:8080

# The model for the first start: the name of a built-in model, or a file. Later, change it with "ambit model apply".
#model: /etc/ambit/model.yaml

# Your backend's admin key, such as the output of "openssl rand -hex 24". Without one, the first start makes a key
# and prints it to the journal.
#service-key: ""

# The address at which browsers reach Ambit, and the reverse proxy that stands in front of it.
#public-url: https://access.example.com
#trusted-proxy: [127.0.0.1]

# The mail server for invitations and sign-in links.
#smtp-url: smtp://user:password@mail.example.com:587

# Your product's name, accent colour and logo, for the console and the mail.
#brand-name: Northwind Cloud
#brand-color: "0b6e4f"
#brand-logo: /etc/ambit/logo.png

# Distributed mode, which ignores the data folder. Give every replica the same secret-key.
#database-url: postgres://ambit:password@db.example.com/ambit?sslmode=verify-full
#spicedb-endpoint: spicedb.example.com:50051
#spicedb-token: ""
#secret-key: ""
