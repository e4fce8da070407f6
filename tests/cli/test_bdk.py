"""Symphony's own Python BDK, as an independent client of the practice pod."""

import asyncio

import pytest
from symphony.bdk.core.auth.exception import AuthUnauthorizedError
from symphony.bdk.core.config.loader import BdkConfigLoader
from symphony.bdk.core.symphony_bdk import SymphonyBdk
from symphony.bdk.gen.exceptions import ApiException
from symphony.bdk.gen.pod_model.v2_user_attributes import V2UserAttributes
from symphony.bdk.gen.pod_model.v2_user_key_request import V2UserKeyRequest

from support import openssl


async def logs_in(pod, key):
    config = BdkConfigLoader.load_from_file(str(pod.config))
    config.bot.username, config.bot.private_key.content = "polls", key.read_text()
    async with SymphonyBdk(config) as bdk:
        try:
            return bool(await bdk.bot_session().session_token)
        except AuthUnauthorizedError:
            return False


def test_the_bdk_logs_in_saves_extends_and_revokes(pod, tmp_path):
    old, new = pod.key("polls"), openssl.generate(tmp_path / "new.pem")

    async def rotate():
        async with SymphonyBdk(BdkConfigLoader.load_from_file(str(pod.config))) as bdk:
            assert await bdk.bot_session().key_manager_token
            bot = (await bdk.users().list_users_by_usernames(["polls"])).users[0].id

            async def update(slot, **request):
                await bdk.users().update(bot, V2UserAttributes(**{slot: V2UserKeyRequest(**request)}))
                return (await bdk.users().get_user_detail(bot)).user_attributes

            saved = await update("current_key", key=openssl.public_pem(new), action="SAVE")
            assert await logs_in(pod, old) and await logs_in(pod, new)
            extended = await update("previous_key", action="EXTEND")
            assert extended.previous_key.expiration_date > saved.previous_key.expiration_date
            await update("previous_key", action="REVOKE")
            assert not await logs_in(pod, old) and await logs_in(pod, new)
            with pytest.raises(ApiException):
                await update("previous_key", action="EXTEND")

    asyncio.run(rotate())


@pytest.mark.parametrize("form", ["pkcs8", "pkcs1"])
def test_the_bdk_logs_in_with_a_key_that_we_saved_and_exported(cli, pod, tmp_path, form):
    cli("pod", "add", "p", "--config", pod.config)
    cli("key", "generate", "new")
    cli("pod", "save", "p", "polls", "--stored", "new", "--yes")
    cli("key", "export", "new", "--format", form, "--out", tmp_path / "bot.pem")
    assert asyncio.run(logs_in(pod, tmp_path / "bot.pem"))
