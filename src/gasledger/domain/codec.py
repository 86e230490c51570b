"""Events as stored, with a topic and JSON; and the ids of charges, letters and disputes."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache
from operator import call

import msgspec

from gasledger.domain import events
from gasledger.domain.events import Event

_CLASSES = [cls for cls in vars(events).values() if isinstance(cls, type) and issubclass(cls, Event)]
TOPICS = {cls: f"gasledger:{cls.__name__}" for cls in _CLASSES}
# The names of those that are not only a base for others.
RECORDED_EVENTS = [cls.__name__ for cls in _CLASSES if not cls.__name__.endswith("Event")]
_CLASS_OF = {topic: cls for cls, topic in TOPICS.items()}

for _cls, _topic in TOPICS.items():
    _cls.TOPIC = _topic  # type: ignore[attr-defined]  # What the library's `get_topic` gives for the class.

encode = msgspec.json.Encoder().encode


class UnreadableEvent(ValueError):
    pass


# What decoding and folding a forged or damaged history can raise.
INCOHERENT = (UnreadableEvent, LookupError, StopIteration, TypeError, ValueError, ArithmeticError)


class _Decoders(dict[str, Callable[[bytes], Event]]):
    """Each topic's decoder, made when it is first needed."""

    def __missing__(self, topic: str) -> Callable[[bytes], Event]:
        return self.setdefault(topic, msgspec.json.Decoder(_CLASS_OF[topic]).decode)


_decoders = _Decoders()
_DECODING_FAULTS = (KeyError, TypeError, UnicodeError, msgspec.DecodeError)


def decode(topic: str, state: bytes) -> Event:
    try:
        return _decoders[topic](state)
    except _DECODING_FAULTS as error:
        raise UnreadableEvent(f"{topic}: {error}") from error


def decode_all(topics: Sequence[str], states: Sequence[bytes]) -> list[Event]:
    try:
        return list(map(call, map(_decoders.__getitem__, topics), states))
    except _DECODING_FAULTS:
        return list(map(decode, topics, states))  # To name the one at fault.


def dispute_id(contract: str, number: int) -> str:
    return f"{contract}-D{number}"


def statement_id(payer: str, number: int) -> str:
    return f"{payer}-S{number:04d}"


def notice_id(contract: str, debit_date: date) -> str:
    return f"{contract}-F{debit_date}"


def stop_notice_id(contract: str, day: date) -> str:
    return f"{contract}-N{day}"


def plan_letter_id(contract: str, day: date) -> str:
    return f"{contract}-P{day}"


def charge_id(contract: str, number: int) -> str:
    """Makes a charge's id. Charges and disputes are numbered by contract, so no id depends on the order of work."""
    return contract + _charge_suffix(number)


@lru_cache(maxsize=1024)
def _charge_suffix(number: int) -> str:
    """Formats a charge's number, which costs a run more than looking it up."""
    return f"-{number:04d}"


def split_charge_id(identifier: str) -> tuple[str, int]:
    """Gives the contract and the number, which is 0 if the id has none."""
    contract, _, number = identifier.rpartition("-")
    return contract, int(number) if number.isascii() and number.isdigit() and len(number) < 10 else 0
