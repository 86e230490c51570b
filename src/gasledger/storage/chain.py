"""Walks the hash chain, and says what kind of damage each broken link is."""

from typing import NamedTuple

from gasledger.storage.log import GENESIS, link

_MOST_EXAMINED = 40


class _Broken(NamedTuple):
    position: int
    content: tuple[str, int, str, bytes]
    digest: bytes
    previous: bytes


def _bytes(value: object) -> bytes:
    """An edit in SQLite can leave any type in any column."""
    return value if isinstance(value, bytes) else str(value).encode()


class ChainCheck:
    def __init__(self, seal: str | None = None) -> None:
        self.seal = None if seal is None else seal.strip().lower()
        try:
            self._seal_digest = bytes.fromhex(self.seal or "")
        except ValueError:
            self._seal_digest = b""
        self.position, self.digest = 0, GENESIS
        self.sealed_position: int | None = None
        self._gaps: list[tuple[int, int]] = []
        self._broken: list[_Broken] = []
        self._damaged = 0

    @property
    def is_intact(self) -> bool:
        return not self._damaged

    def add(self, position: int, stream: str, version: int, topic: str, state: bytes, digest: bytes) -> None:
        if type(state) is not bytes or type(digest) is not bytes:
            state, digest = _bytes(state), _bytes(digest)
        if position != self.position + 1:
            self._damaged += 1
            if len(self._gaps) < _MOST_EXAMINED:
                self._gaps.append((self.position + 1, position - 1))
        elif link(self.digest, position, stream, version, topic, state) != digest:
            self._damaged += 1
            if len(self._broken) < _MOST_EXAMINED:
                self._broken.append(_Broken(position, (stream, version, topic, state), digest, self.digest))
        elif digest == self._seal_digest and not self._damaged:
            self.sealed_position = position
        self.position, self.digest = position, digest

    def faults(self, expected_head: int | None) -> list[str]:
        found = [_gap(first, last) for first, last in self._gaps] + [self._diagnose(broken) for broken in self._broken]
        if (more := self._damaged - len(found)) > 0:
            found.append(f"{more:,} more links of the chain are broken.")
        if expected_head is None:
            found.append("Read model read_position: its row is missing.")
        elif expected_head > self.position:
            found.append(
                f"The log ends at event {self.position}, but the read models reached {expected_head}: "
                "its tail was cut off."
            )
        elif expected_head < self.position:
            found.append(
                f"The read models stop at event {expected_head}, and the log runs to {self.position}: "
                "events were inserted outside gasledger, or read_position was edited."
            )
        if self.seal is not None and self.sealed_position is None:
            malformed = len(self._seal_digest) != len(GENESIS)
            cause = (
                "it is not 64 hexadecimal digits"
                if malformed
                else "history up to it was changed or cut off, or it is another ledger's"
            )
            found.append(f"The seal {self.seal} does not match: {cause}.")
        return found

    def _diagnose(self, broken: _Broken) -> str:
        name = f"Event {broken.position} ({broken.content[0]}, {broken.content[2]})"
        links = {digest for other in self._broken for digest in (other.previous, other.digest)}
        for position in {broken.position - 1, broken.position + 1, *(other.position for other in self._broken)}:
            digests = {broken.digest, *(other.digest for other in self._broken if other.position == position)}
            if any(link(previous, position, *broken.content) in digests for previous in links):
                if position == broken.position:
                    return f"{name} is intact, but no longer follows the event that it was chained to."
                return f"{name} was reordered: it was recorded at position {position}."
        later = [other for other in self._broken if other.position == broken.position + 1]
        if any(link(broken.previous, broken.position, *other.content) == other.digest for other in later):
            return f"{name} was inserted."
        return f"{name} was changed or inserted: it does not match its digest."


def _gap(first: int, last: int) -> str:
    if last < first:
        return f"Event {last + 1} was inserted before the start of the log."
    return f"Event {first} was removed." if first == last else f"Events {first} to {last} were removed."
