# terraform apply -invoke=action.cafe_remake.standup
action "cafe_remake" "standup" {
  config {
    order_id = cafe_order.standup.id
  }
}
