ephemeral "cafe_token" "run" {
  ttl_seconds = 600
}

provider "cafe" {
  alias = "short_lived"
  token = ephemeral.cafe_token.run.value
}
