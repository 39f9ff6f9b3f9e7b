list "cafe_order" "platform" {
  provider = cafe

  config {
    customer = "platform-team"
  }
}
