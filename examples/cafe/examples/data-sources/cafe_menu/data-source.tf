data "cafe_menu" "today" {}

output "prices" {
  value = { for drink in data.cafe_menu.today.drinks : drink.name => drink.price_cents }
}
