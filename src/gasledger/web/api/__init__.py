"""Send `Authorization: Bearer TOKEN`, from `gasledger user token NAME`.

Yen are integers, and other quantities exact decimal text. A list gives `next`: pass it as `after` for the
following page. A POST needs an `Idempotency-Key`; repeating it returns the first answer and records nothing.
"""
