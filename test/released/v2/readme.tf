provider "acme" {
  token = "not-a-real-token"
}

resource "acme_server" "web" {
  name    = "web"
  pool_id = "a"
}

resource "acme_server" "imported" {
  name    = "imported"
  pool_id = "b"
  size    = "large"
}

data "acme_server" "web" {
  id = acme_server.web.id
}
