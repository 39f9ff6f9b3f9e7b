terraform import cafe_barista.morning "$BARISTA_ID"
