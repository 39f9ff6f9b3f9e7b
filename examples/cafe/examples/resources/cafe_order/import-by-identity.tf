import {
  to       = cafe_order.standup
  identity = { id = "019b0a4e-7c00-7000-8000-5f1d2c3b4a59" }
}
