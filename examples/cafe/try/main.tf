terraform {
  required_providers {
    cafe = { source = "terrabun/cafe" }
  }
}

resource "cafe_order" "first" {
  customer = "me"
  items    = [{ drink = "latte", quantity = 2 }, { drink = "tea" }]
}

output "total_cents" {
  value = cafe_order.first.total_cents
}
