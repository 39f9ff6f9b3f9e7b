terraform import cafe_order.standup "$ORDER_ID"
