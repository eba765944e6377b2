from scoring.common.charts import named


def test_only_a_right_to_left_name_is_set_apart_from_its_code():
    assert named("FM1", "(نشت) P-101") == "FM1 \u2067(نشت) P-101\u2069"
    assert named("FM1", "Pump (نشت)") == "FM1 Pump (نشت)"
