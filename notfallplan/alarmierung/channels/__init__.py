"""The ways a message can leave, in the order in which they are served."""

from notfallplan.alarmierung.channels import call, email, intranet, sms
from notfallplan.alarmierung.channels.base import Channel
from notfallplan.alarmierung.models import Kanal

CHANNELS: dict[str, Channel] = {Kanal.BLITZ: intranet, Kanal.SMS: sms, Kanal.ANRUF: call, Kanal.EMAIL: email}
