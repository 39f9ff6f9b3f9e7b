terraform {
  required_providers {
    cafe = { source = "terrabun/cafe" }
  }
}

# The token comes from CAFE_TOKEN, and the endpoint from CAFE_ENDPOINT.
provider "cafe" {
  request_timeout_seconds = 60
}
