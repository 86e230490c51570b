"""Walks the hash chain, and says what kind of damage each broken link is."""

from typing import NamedTuple

from gasledger.messages import Message
from gasledger.storage.log import GENESIS, link

_MOST_EXAMINED = 40


class _Broken(NamedTuple):
    position: int
    content: tuple[str, int, str, bytes]
    digest: bytes
    previous: bytes


def _bytes(value: object) -> bytes:
    """Turns a value into bytes, since an edit in SQLite can leave any type in any column."""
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

    def faults(self, expected_head: int | None) -> list[Message]:
        found = [_gap(first, last) for first, last in self._gaps] + [self._diagnose(broken) for broken in self._broken]
        if (more := self._damaged - len(found)) > 0:
            found.append(Message("audit.more_broken_links", links=more))
        if expected_head is None:
            found.append(Message("audit.no_read_position"))
        elif expected_head > self.position:
            found.append(Message("audit.tail_cut", log=self.position, models=expected_head))
        elif expected_head < self.position:
            found.append(Message("audit.models_behind", log=self.position, models=expected_head))
        if self.seal is not None and self.sealed_position is None:
            if len(self._seal_digest) != len(GENESIS):
                found.append(Message("audit.seal_malformed", seal=self.seal))
            else:
                found.append(Message("audit.seal_broken", seal=self.seal))
        return found

    def _diagnose(self, broken: _Broken) -> Message:
        name = Message("audit.event", position=broken.position, stream=broken.content[0], topic=broken.content[2])
        links = {digest for other in self._broken for digest in (other.previous, other.digest)}
        for position in {broken.position - 1, broken.position + 1, *(other.position for other in self._broken)}:
            digests = {broken.digest, *(other.digest for other in self._broken if other.position == position)}
            if any(link(previous, position, *broken.content) in digests for previous in links):
                if position == broken.position:
                    return Message("audit.unchained", event=name)
                return Message("audit.reordered", event=name, position=position)
        later = [other for other in self._broken if other.position == broken.position + 1]
        if any(link(broken.previous, broken.position, *other.content) == other.digest for other in later):
            return Message("audit.inserted", event=name)
        return Message("audit.changed", event=name)


def _gap(first: int, last: int) -> Message:
    if last < first:
        return Message("audit.inserted_first", position=last + 1)
    if first == last:
        return Message("audit.removed", position=first)
    return Message("audit.several_removed", first=first, last=last)
