"""A tweet of the X API v1.1 as one of our posts."""

import html
import re
from typing import Any

_MONTHS = {name: number for number, name in enumerate("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(), 1)}
_TIME = re.compile(r"\w{3} (\w{3}) (\d\d) (\d\d:\d\d:\d\d) ([+-]\d{4}) (\d{4})")
# html.unescape alone would also rewrite the "&copy=1" of a link.
_ENTITY = re.compile(r"&#?\w+;")


def post_of(tweet: dict[str, Any]) -> dict[str, Any]:
    text = tweet.get("full_text") or tweet.get("text")
    post = {
        "id": _id(tweet, "id"),
        "parent": _id(tweet, "in_reply_to_status_id"),
        "text": _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if isinstance(text, str) else text,
        "time": _time(tweet.get("created_at")),
        "author": _author(tweet.get("user") or {}),
        "features": {"repost_count": tweet.get("retweet_count"), "like_count": tweet.get("favorite_count")},
    }
    if entities := tweet.get("entities"):
        links = (link.get("expanded_url") or link.get("url") for link in entities.get("urls") or ())
        post["mentions"] = [found for user in entities.get("user_mentions") or () if (found := _id(user, "id"))]
        post["hashtags"] = [tag["text"] for tag in entities.get("hashtags") or ()]
        post["links"] = [link for link in links if link]
        post["features"]["media_count"] = len(entities.get("media") or ())
    return post


def _author(user: dict[str, Any]) -> dict[str, Any] | None:
    if not _id(user, "id"):
        return None
    return {
        "id": _id(user, "id"),
        "name": user.get("screen_name"),
        "followers": _count(user.get("followers_count")),
        "following": _count(user.get("friends_count")),
        "posts": _count(user.get("statuses_count")),
        "verified": user.get("verified"),
        "created": _time(user.get("created_at")),
    }


def _id(holder: dict[str, Any], name: str) -> Any:
    """The string form comes first: tools that read numbers as floats round the other."""
    return holder.get(f"{name}_str") or holder.get(name)


def _count(value: Any) -> Any:
    return None if str(value).startswith("-") else value  # The API's way to say "unknown".


def _time(value: Any) -> Any:
    # strptime is slow, and reads month names in the user's locale.
    if isinstance(value, str) and (found := _TIME.fullmatch(value)) and found[1] in _MONTHS:
        month, day, clock, zone, year = found.groups()
        return f"{year}-{_MONTHS[month]:02}-{day}T{clock}{zone}"
    return value
