resource "cafe_order" "standup" {
  customer = "platform-team"
  note     = "To go"

  items = [
    { drink = "latte", quantity = 2 },
    { drink = "espresso" },
  ]

  timeouts {
    create = "10m"
  }
}
