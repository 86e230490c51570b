"""Users, log-ins and requests."""

ENGLISH = {
    "access.bad_roles": "Give --role for each of the user's roles: {roles}.",
    "access.forbidden": (
        "Your role does not allow this, or the form had expired. Go back, reload the page and try again."
    ),
    "access.invalid_request": "The request is not valid.",
    "access.is_suspended": "{name} is suspended. Let them back in first.",
    "access.key_reused": "That key was already used for a different request. Use a new one.",
    "access.needs_https": (
        "This desk is not served over plain HTTP beyond its own machine, since passwords and customers' details would"
        " cross the network unprotected. Use its https:// address. Whoever runs it can find the settings for a proxy "
        "in docs/desk.md."
    ),
    "access.no_such_page": "There is no such page. Try a search.",
    "access.no_such_user": "There is no user {name}. See `gasledger user list`.",
    "access.not_your_password": "That is not your password.",
    "access.not_yourself": "Another admin must do that, so that one is always left.",
    "access.of_month": "{month:month}",
    "access.of_run": "batch {batch}",
    "access.password_of": (
        "The password of {name}. Note it down now: it is shown for 15 minutes. They can change it after logging in."
    ),
    "access.passwords_differ": "It differs from the new password.",
    "access.reinstated": "{name} can log in again.",
    "access.removed": "Removed {name}.",
    "access.roles": "{roles:@role}",
    "access.roles_saved": "The roles of {name} are now: {roles:@role}.",
    "access.server_error": "Something went wrong, and nothing was half recorded. The server's log has the details.",
    "access.short_password": "A password needs at least {least} characters.",
    "access.stalled": "The upload stopped before it was complete, so nothing was recorded. Send it again.",
    "access.suspended": "{name} is suspended.",
    "access.throttled": "Too many failed tries. Wait 15 minutes.",
    "access.token_of": "The API token of {name}. Note it down now: it is shown for 15 minutes.",
    "access.tokens_revoked": "Revoked the tokens of {name}.",
    "access.too_large": (
        "That is over the limit of {megabytes} MB for a file, or 1 MB for anything else. Use `gasledger import`."
    ),
    "access.user_exists": "The user {name} exists. Use `gasledger user password`, or remove the user first.",
    "access.wrong_password": "The name or the password is wrong.",
}
